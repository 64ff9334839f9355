package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * What each marginal must equal. A fixed one must equal its weights a. A soft one must equal t = a·exp(−κv), where κ is
 * its {@link Instance#slack}, and projecting onto it takes y/(1 + κ) from v, where y = log(r/t).
 */
public final class MarginalTargets {
    /** A shorter shift of the potentials is left to ordinary steps, which make it about as fast. */
    private static final double SHORTEST_MOVE = 100;
    /** A longer shift would leave the potentials too few digits after the point. */
    private static final double LONGEST_MOVE = 1e10;
    /** Rounding never excuses a larger gap. */
    private static final double MOST_ROUNDING = 1;

    private final Instance instance;
    private final Iterate iterate;

    MarginalTargets(Instance instance, Iterate iterate) {
        this.instance = instance;
        this.iterate = iterate;
    }

    /** The share 1/(1 + κ) of a full projection. */
    public double damping(int k) {
        return 1 / (1 + instance.slack(k, iterate.eta));
    }

    /** log(t/a); −∞ at a point that has no partner, and so no mass. */
    public double logShare(int k, int j) {
        return iterate.logRatios[k][j] == Double.NEGATIVE_INFINITY
                ? Double.NEGATIVE_INFINITY : -instance.slack(k, iterate.eta) * iterate.potentials[k][j];
    }

    /** y = log(r/t); 0 at a point that has no partner. */
    public double gap(int k, int j) {
        double logRatio = iterate.logRatios[k][j];
        return logRatio == Double.NEGATIVE_INFINITY ? 0 : logRatio - logShare(k, j);
    }

    /**
     * ‖r − t‖₁ over the total of t, which may be too small for a double. If it is, the plan is 0 whatever the last
     * digits of the potentials are, so a gap that their rounding explains does not count.
     */
    double error(int k) {
        double[] logWeights = instance.logWeights(k);
        double largest = largestLogTarget(k);
        double rounding = Math.exp(largest) > 0 ? 0 : Math.min(MOST_ROUNDING, PrecisionPolicy.rounding(false)
                * Arrays.stream(iterate.potentials).mapToDouble(MarginalTargets::longest).sum());
        double total = 0;
        double error = 0;
        for (int j = 0; j < logWeights.length; j++) {
            double logTarget = logWeights[j] + logShare(k, j) - largest;
            double gap = Math.abs(gap(k, j)) <= rounding ? 0 : gap(k, j);
            total += Math.exp(logTarget);
            error += gap > 50 ? Math.exp(logTarget + gap) : Math.exp(logTarget) * Math.abs(Math.expm1(gap));
        }
        return total == 0 ? 0 : error / total;
    }

    /** The logarithm of the total of t, which is finite even if no point has a partner. */
    public double logTotal(int k) {
        double[] logWeights = instance.logWeights(k);
        double largest = largestLogTarget(k);
        double total = 0;
        for (int j = 0; j < logWeights.length; j++) {
            total += Math.exp(logWeights[j] + logShare(k, j) - largest);
        }
        return total == 0 ? 0 : largest + Math.log(total);
    }

    private double largestLogTarget(int k) {
        double[] logWeights = instance.logWeights(k);
        double largest = -Double.MAX_VALUE;
        for (int j = 0; j < logWeights.length; j++) {
            largest = Math.max(largest, logWeights[j] + logShare(k, j));
        }
        return largest;
    }

    /**
     * Moves constants from a fixed marginal's potentials to the soft ones', which leaves the plan as it is, until the
     * targets have the same total. No other such shift raises the dual more. If the weights' totals differ it is about
     * ρ/η long, which would take ordinary steps very many passes.
     *
     * @param gap a relative difference of totals that may stay
     * @return whether the potentials have moved
     */
    public boolean equalise(double gap) {
        int fixed = IntStream.range(0, instance.marginals()).filter(instance::isFixed).findFirst().orElseThrow();
        double[] moves = new double[instance.marginals()];
        for (int k = 0; k < moves.length; k++) {
            double excess = instance.isSoft(k) ? logTotal(k) - Math.log(instance.mass()) : 0;
            if (Math.abs(excess) > gap) {
                moves[k] = excess / instance.slack(k, iterate.eta);
                moves[fixed] -= moves[k];
            }
        }
        if (!(longest(moves) > SHORTEST_MOVE && longest(moves) < LONGEST_MOVE)) {
            return false;
        }
        shift(moves);
        return true;
    }

    /**
     * Where no marginal is fixed, adds to the potentials the constants that raise the dual most. The plan and the
     * targets then have the same total. The log-ratios must be fresh, and are kept so.
     *
     * @param projected a marginal that equals its target
     * @param gap a relative difference of totals that may stay, if it would take a long move
     */
    public void rescale(int projected, double gap) {
        double logMass = logTotal(projected);
        double[] excess = new double[instance.marginals()];
        Arrays.setAll(excess, k -> instance.isSoft(k) && k != projected ? logTotal(k) - logMass : 0);
        double[] stiffness = new double[excess.length];
        Arrays.setAll(stiffness, k -> instance.isSoft(k) ? 1 / instance.slack(k, iterate.eta) : 0);
        double growth = Vectors.dot(stiffness, excess) / (1 + Arrays.stream(stiffness).sum());
        double[] moves = new double[excess.length];
        Arrays.setAll(moves, k -> stiffness[k] * (excess[k] - growth));
        // The moves total the growth. The projected marginal takes what rounding leaves over.
        moves[projected] = 0;
        moves[projected] = growth - Arrays.stream(moves).sum();
        if (longest(moves) <= SHORTEST_MOVE || (longest(excess) > gap && Double.isFinite(longest(moves)))) {
            shift(moves);
            for (double[] logRatios : iterate.logRatios) {
                Arrays.setAll(logRatios, j -> logRatios[j] + growth);
            }
        }
    }

    /**
     * Adds one constant to the potentials of identical marginals, so that the plan and the targets have the same total.
     * No other constant raises the dual more. The log-ratios must be fresh, and are kept so.
     */
    void normalise() {
        int m = instance.marginals();
        double[] logWeights = instance.logWeights(0);
        double[] logMasses = new double[logWeights.length];
        Arrays.setAll(logMasses, j -> logWeights[j] + iterate.logRatios[0][j]);
        double largest = Arrays.stream(logMasses).max().orElseThrow();
        if (largest == Double.NEGATIVE_INFINITY) {
            return;
        }
        double logMass = largest + Math.log(Arrays.stream(logMasses).map(each -> Math.exp(each - largest)).sum());
        double move = (logTotal(0) - logMass) / (m + instance.slack(0, iterate.eta));
        for (int k = 0; k < m; k++) {
            for (int j = 0; j < logWeights.length; j++) {
                iterate.potentials[k][j] += move;
                iterate.set(k, j, instance.weights(k)[j], iterate.logRatios[k][j] + m * move);
            }
        }
    }

    private static double longest(double[] values) {
        return Arrays.stream(values).map(Math::abs).max().orElseThrow();
    }

    private void shift(double[] moves) {
        for (int k = 0; k < moves.length; k++) {
            for (int j = 0; j < instance.shape()[k]; j++) {
                iterate.potentials[k][j] += moves[k];
            }
        }
    }

    /** Replaces the engine's scores where a marginal is not fixed. The marginal furthest from its target wins. */
    public void rescore() {
        for (int k = 0; k < instance.marginals(); k++) {
            if (!instance.isFixed(k)) {
                double error = instance.isFree(k) ? 0 : Math.min(1e10, error(k));
                // Pinsker's inequality puts the error on the scale of a fixed marginal's scores.
                Arrays.fill(iterate.scores[k], instance.mass() * error * error / 2 / iterate.scores[k].length);
            }
        }
    }
}
