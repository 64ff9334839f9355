package dev.greenkhorn;

import java.util.Arrays;

/**
 * The paper's v, which fixes the plan: π = exp(−C/η + ⊕v_k) ⊙ ⊗a_k. Immutable.
 *
 * <p>They have no unit; η·v_k is the potential in the cost's units. At a point of zero weight, v is the value that a
 * vanishing weight would have there, or 0 if every partner of the point is forbidden.
 *
 * <p>At η = 0 they are instead Kantorovich's potentials f and g, in the cost's units: f_i + g_j ≤ C_ij for the points
 * that have weight, with equality wherever an optimal plan has mass.
 */
public final class Potentials {
    private final double eta;
    private final double etaReached;
    private final double[][] values;

    private Potentials(double eta, double etaReached, double[][] values) {
        this.eta = eta;
        this.etaReached = etaReached;
        this.values = values;
    }

    /**
     * Makes potentials from their values.
     *
     * @param eta the η at which they were found
     * @param values one array for each marginal
     * @return the potentials
     * @throws InvalidProblemException if η is negative or not finite, or a value is not finite
     */
    public static Potentials of(double eta, double[]... values) {
        if (!(eta >= 0 && Double.isFinite(eta))) {
            throw new InvalidProblemException("eta must be positive and finite, or 0, not " + eta);
        }
        double[][] copy = new double[values.length][];
        for (int k = 0; k < copy.length; k++) {
            copy[k] = values[k].clone();
            if (!Arrays.stream(copy[k]).allMatch(Double::isFinite)) {
                throw new InvalidProblemException("the potentials of marginal " + (k + 1) + " are not all finite");
            }
        }
        return new Potentials(eta, eta, copy);
    }

    /** {@return the η that they belong to} */
    public double eta() {
        return eta;
    }

    /**
     * {@return the η at which a warm start from them takes up the η schedule} It is above {@link #eta()} if their solve
     * was stopped during its schedule.
     */
    public double etaReached() {
        return etaReached;
    }

    /**
     * Gives the same potentials with another {@link #etaReached()}.
     *
     * @param reached how far the η schedule had come
     * @return the potentials
     * @throws InvalidProblemException if it is below {@link #eta()} or not finite
     */
    public Potentials withEtaReached(double reached) {
        if (!(reached >= eta && Double.isFinite(reached))) {
            throw new InvalidProblemException("the eta reached must be finite and at least " + eta + ", not "
                    + reached);
        }
        return new Potentials(eta, reached, values);
    }

    /** {@return the number of marginals} */
    public int marginals() {
        return values.length;
    }

    /**
     * Gives the potentials v_k of one marginal.
     *
     * @param k the marginal, counted from 0
     * @return one value for each point
     * @throws IndexOutOfBoundsException if there is no such marginal
     */
    public double[] get(int k) {
        return values[k].clone();
    }
}
