package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Logarithms;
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

    /** ‖r − t‖₁ over the total of t, which may be too small for a double. */
    double error(int k) {
        double[] logWeights = instance.logWeights(k);
        double largest = -Double.MAX_VALUE;
        for (int j = 0; j < logWeights.length; j++) {
            largest = Math.max(largest, logWeights[j] + logShare(k, j));
        }
        double total = 0;
        double error = 0;
        for (int j = 0; j < logWeights.length; j++) {
            double logTarget = logWeights[j] + logShare(k, j) - largest;
            double gap = gap(k, j);
            total += Math.exp(logTarget);
            error += gap > 50 ? Math.exp(logTarget + gap) : Math.exp(logTarget) * Math.abs(Math.expm1(gap));
        }
        return total == 0 ? 0 : error / total;
    }

    /**
     * Moves constants between the potentials, which leaves the plan as it is, until the targets have the same total.
     * No other such shift raises the dual more. If the weights' totals differ it is about ρ/η long, which would take
     * ordinary steps very many passes.
     *
     * @param gap a relative difference of totals that may stay
     * @return whether the potentials have moved
     */
    public boolean equalise(double gap) {
        int[] soft = IntStream.range(0, instance.marginals()).filter(instance::isSoft).toArray();
        int firmest = IntStream.range(0, instance.marginals())
                .reduce((k, l) -> instance.penalty(l) > instance.penalty(k) ? l : k).orElseThrow();
        double[] logTotals = new double[instance.marginals()];
        double mean = 0;
        double penalties = 0;
        for (int k : soft) {
            logTotals[k] = Double.NEGATIVE_INFINITY;
            for (int j = 0; j < instance.shape()[k]; j++) {
                logTotals[k] = Logarithms.add(logTotals[k], instance.logWeights(k)[j] + logShare(k, j));
            }
            mean += instance.penalty(k) * logTotals[k];
            penalties += instance.penalty(k);
        }
        double common = instance.isFixed(firmest) ? Math.log(instance.mass()) : mean / penalties;
        double[] moves = new double[instance.marginals()];
        for (int k : soft) {
            if (k != firmest && Math.abs(logTotals[k] - common) > gap) {
                moves[k] = (logTotals[k] - common) / instance.slack(k, iterate.eta);
                moves[firmest] -= moves[k];
            }
        }
        double length = Arrays.stream(moves).map(Math::abs).max().orElseThrow();
        if (!(length > SHORTEST_MOVE && length < LONGEST_MOVE)) {
            return false;
        }
        for (int k = 0; k < moves.length; k++) {
            for (int j = 0; j < instance.shape()[k]; j++) {
                iterate.potentials[k][j] += moves[k];
            }
        }
        return true;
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
