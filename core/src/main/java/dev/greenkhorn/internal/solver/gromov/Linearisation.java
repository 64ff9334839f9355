package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.GromovState;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Potentials;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Setting;
import dev.greenkhorn.internal.solver.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * One step of the outer loop, as a map between vectors that can be mixed. A vector holds the state of a plan scaled to
 * a mass of 1, that plan's distortion, and the potentials of both spaces under the whole gradient, in the cost's units.
 *
 * <p>The unbalanced objective is a function of the scaled plan p times m², plus a term in the mass m alone. So its step
 * is an ordinary unbalanced solve under the gradient at p, and taking α·E(p) off that cost gives the optimal mass.
 */
final class Linearisation {
    /** A warm start takes up the η schedule at this share of the change in the cost. */
    private static final double RESCHEDULING = 0.1;

    private final Spaces spaces;
    private final double[][] weights;
    private final double[] penalties;
    private final double alpha;
    private final boolean balanced;
    private final double mass;
    /** The place of the distortion in a vector, which is the length of a state. */
    private final int size;
    private final double[] norm;

    Linearisation(GromovProblem problem, Spaces spaces, double[][] weights) {
        this.spaces = spaces;
        this.weights = weights;
        penalties = IntStream.range(0, 2).mapToDouble(problem.constraints()::penalty).toArray();
        alpha = problem.alpha();
        balanced = Arrays.stream(penalties).allMatch(Double::isInfinite);
        mass = balanced ? Arrays.stream(weights[0]).sum() : 1;
        size = spaces.stateWeights().length;
        norm = Arrays.copyOf(spaces.stateWeights(), size + 1 + weights[0].length + weights[1].length);
        norm[size] = Arrays.stream(penalties).allMatch(Double::isFinite) ? 1 : 0;
    }

    /** The weight of each entry of a vector in the mean square change of the gradient. */
    double[] norm() {
        return norm;
    }

    /** The mass of the plan whose gradient is a step's cost. */
    double mass() {
        return mass;
    }

    /** What a change in a step's cost is multiplied by to give the change in its objective. */
    double weight(Step<?> step) {
        return balanced ? mass : Math.pow(Arrays.stream(step.plan().marginal(0)).sum(), 2);
    }

    /** Gives one vector the potentials of another. */
    void copyPotentials(double[] from, double[] to) {
        System.arraycopy(from, place(0), to, place(0), to.length - place(0));
    }

    /** Whether the distortion is known to be concave over the plans, as it is under squared distances. */
    boolean isConcave() {
        return spaces instanceof CloudSpaces;
    }

    /** The vector of a state, with no potentials. */
    double[] vector(double[] state, double distortion) {
        double[] vector = Arrays.copyOf(state, norm.length);
        vector[size] = distortion;
        return vector;
    }

    /** The vector of an earlier solve. */
    double[] vector(GromovState state) {
        double[] values = state.values();
        Potentials potentials = state.potentials();
        if (values.length != size + 1 || potentials.marginals() != 2
                || IntStream.range(0, 2).anyMatch(k -> potentials.get(k).length != weights[k].length)) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    "the state to start from belongs to other spaces, or to another cost within them");
        }
        double[] vector = Arrays.copyOf(values, norm.length);
        for (int k = 0; k < 2; k++) {
            System.arraycopy(Vectors.scaled(unit(potentials.eta()), potentials.get(k)), 0, vector, place(k),
                    weights[k].length);
        }
        return vector;
    }

    /** The cost of the step from a vector. */
    LinearCost cost(double[] vector) {
        double[] state = new double[size];
        for (int e = 0; e < size; e++) {
            state[e] = mass * vector[e];
            if (!Double.isFinite(state[e])) {
                throw new InvalidProblemException(ErrorCode.OUT_OF_RANGE,
                        "the squares of the costs within the spaces overflow; rescale the data");
            }
        }
        return spaces.linearise(state);
    }

    /** The root mean square change of the step's cost between two vectors. */
    double distance(double[] from, double[] to) {
        double sum = 0;
        for (int e = 0; e <= size; e++) {
            sum += norm[e] * (to[e] - from[e]) * (to[e] - from[e]);
        }
        return alpha * mass * Math.sqrt(sum);
    }

    /**
     * Estimates from above the share of the mass that a step between two vectors moves. A change δ in the cost moves at
     * most δ/η. By Pinsker's inequality it also moves at most the root of |⟨δ, Δπ⟩|/η, and near a local optimum Δπ
     * changes the state by less than the step did. Each entry takes the lower of the two.
     */
    private double movement(double[] from, double[] to, double eta) {
        double gain = alpha * mass / eta;
        double sum = 0;
        for (int e = 0; gain > 0 && e <= size; e++) {
            double weight = balanced && e < size ? Math.min(gain * norm[e], spaces.curvature(e)) : gain * norm[e];
            sum += weight * (to[e] - from[e]) * (to[e] - from[e]);
        }
        return Math.sqrt(gain * sum);
    }

    /** The objective at η = 0 of a balanced plan with these figures. */
    double unregularised(double gromovCost, double transportCost) {
        return (1 - alpha) * transportCost + alpha * gromovCost;
    }

    /**
     * Solves the ordinary problem at a vector, from the vector's potentials if it has any.
     *
     * @param change how far the cost has moved since those potentials were found
     */
    <P extends SolvedPlan> Step<P> step(double[] vector, double eta, double tolerance, double change,
            OrdinarySolver<P> solver) {
        LinearCost cost = cost(vector);
        double[][] terms = cost.pointTerms();
        // Each potential, in the cost's units, is this much lower in the ordinary problem.
        double[][] shifts = new double[2][];
        double[][] tilted = new double[2][];
        double[][] start = new double[2][];
        for (int k = 0; k < 2; k++) {
            shifts[k] = terms[k].clone();
            tilted[k] = weights[k].clone();
            if (Double.isFinite(penalties[k])) {
                tilt(k, alpha * vector[size], eta, tilted[k], shifts[k]);
            }
            start[k] = Arrays.copyOfRange(vector, place(k), place(k) + weights[k].length);
            Vectors.add(start[k], -1, shifts[k]);
            start[k] = Vectors.scaled(1 / unit(eta), start[k]);
        }
        boolean warm = Arrays.stream(vector, size + 1, vector.length).anyMatch(potential -> potential != 0);
        Problem problem = cost.between().apply(tilted[0], tilted[1]).withEta(eta).withUnbalanced(penalties);
        P plan = solver.solve(problem, tolerance, Optional.of(Potentials.of(eta, start)
                .withEtaReached(Math.max(eta, RESCHEDULING * change))).filter(any -> warm));
        return measure(vector, eta, plan, terms, shifts, tilted);
    }

    /**
     * Moves the terms u of a soft marginal's points into its weights, as a·exp(−u/(ρ + η)). That changes the objective
     * by a constant. Where both marginals are soft, each takes its share of the offset.
     */
    private void tilt(int k, double offset, double eta, double[] tilted, double[] shifts) {
        double share = Double.isFinite(penalties[1 - k]) ? offset / 2 : 0;
        for (int i = 0; i < tilted.length; i++) {
            double exponent = (shifts[i] - share) / (penalties[k] + eta);
            tilted[i] = tilted[i] == 0 ? 0 : tilted[i] * Math.exp(-exponent);
            shifts[i] = penalties[k] * exponent;
        }
        requireMass(Arrays.stream(tilted).sum());
    }

    private static void requireMass(double total) {
        if (!(total > 1e-150 && total < 1e150)) {
            throw new InvalidProblemException(ErrorCode.OUT_OF_RANGE, "the unbalanced rho is so small beside the"
                    + " squares of the costs that the plan's mass is out of range; raise it, or rescale the data")
                    .about(Setting.UNBALANCED);
        }
    }

    private <P extends SolvedPlan> Step<P> measure(double[] vector, double eta, P plan, double[][] terms,
            double[][] shifts, double[][] tilted) {
        double total = Arrays.stream(plan.marginal(0)).sum();
        if (!balanced) {
            requireMass(total);
        }
        Spaces.Reading reading = spaces.read(plan);
        double[] image = vector(reading.state(), reading.gromovCost() / total / total);
        for (int e = 0; e < size; e++) {
            image[e] /= total;
        }
        Potentials potentials = plan.potentials();
        double linearValue = plan.transportCost();
        // η·Σ π·log(π/a⊗b), Σ r·log a, and each marginal's Σ r·log(r/a).
        double entropy = -plan.transportCost();
        double logWeights = 0;
        double[] logRatios = new double[2];
        // What the errors of the fixed marginals add to the objective, to first order.
        double excess = 0;
        for (int k = 0; k < 2; k++) {
            double[] marginal = plan.marginal(k);
            double[] v = potentials.get(k);
            for (int i = 0; i < v.length; i++) {
                double potential = unit(eta) * v[i] + shifts[k][i];
                double logWeight = weights[k][i] > 0 ? Math.log(weights[k][i]) : 0;
                image[place(k) + i] = potential;
                if (marginal[i] > 0) {
                    linearValue += marginal[i] * terms[k][i];
                    entropy += eta * marginal[i] * (v[i] + Math.log(tilted[k][i]) - logWeight);
                    logWeights += marginal[i] * logWeight;
                    logRatios[k] += marginal[i] * (Math.log(marginal[i]) - logWeight);
                }
                if (Double.isInfinite(penalties[k])) {
                    excess += (potential + (balanced ? eta * logWeight : 0)) * (marginal[i] - weights[k][i]);
                }
            }
        }
        double objective = unregularised(reading.gromovCost(), reading.transportCost());
        if (eta == 0) {
            return new Step<>(plan, eta, image, reading.gromovCost(), reading.transportCost(), objective, objective,
                    linearValue, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
        }
        if (balanced) {
            objective += entropy + eta * (logWeights - total);
        } else {
            // The terms that the mass multiplies.
            double perMass = unregularised(0, reading.transportCost()) + entropy;
            double[] totals = {Arrays.stream(weights[0]).sum(), Arrays.stream(weights[1]).sum()};
            double massError = 0;
            objective = alpha * reading.gromovCost() + eta * halfSquares(totals[0] * totals[1], total);
            for (int k = 0; k < 2; k++) {
                if (Double.isFinite(penalties[k])) {
                    perMass += penalties[k] * logRatios[k];
                    objective += penalties[k] * halfSquares(totals[k], total);
                } else {
                    massError = total - totals[k];
                }
            }
            objective += total * perMass;
            excess = total * excess + massError * perMass;
        }
        return new Step<>(plan, eta, image, reading.gromovCost(), reading.transportCost(), objective,
                objective - excess, linearValue, movement(vector, image, eta),
                (entropy / eta - logRatios[0] - logRatios[1]) / total + Math.log(total));
    }

    /** (q² − p²)/2, which is what KL(p⊗p‖q⊗q)/2 has beside the total of p times Σ p·log(p/q). */
    private static double halfSquares(double q, double p) {
        return (q - p) * (q + p) / 2;
    }

    private int place(int k) {
        return size + 1 + k * weights[0].length;
    }

    private static double unit(double eta) {
        return eta == 0 ? 1 : eta;
    }
}
