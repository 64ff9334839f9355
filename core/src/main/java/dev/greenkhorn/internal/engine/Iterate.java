package dev.greenkhorn.internal.engine;

import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The state that the loop and an engine share. It stands for the plan π = exp(−C/η + ⊕v_k) ⊙ ⊗a_k.
 *
 * <p>The marginals r_k are held as x = log(r/a). That never underflows, and keeps its digits near the optimum.
 */
public final class Iterate {
    /** Above this log-ratio the scores stop growing, so that they stay finite. */
    public static final double SCORE_CEILING = 600;

    /** The potentials v, by marginal and point. */
    public final double[][] potentials;
    /** The log-ratios x; −∞ at a point whose partners are all forbidden. */
    public final double[][] logRatios;
    /** KL(a, r) = a·(eˣ − 1 − x), with x held to {@link #SCORE_CEILING}, and accurate for tiny x too. */
    public final double[][] scores;
    /** η. It may change between the calls that load the potentials. */
    public double eta;
    /** Whether the engine may compute the entries of π in single precision. */
    public boolean single;
    /** If it is set, the marginals are on a device, and this stands for the log-ratios and scores, which are stale. */
    public @Nullable MarginalSummary summary;

    /** The iterate at v = 0, with its marginals not yet computed. */
    public Iterate(int[] shape, double eta) {
        potentials = Tuples.zeros(shape);
        logRatios = Tuples.zeros(shape);
        scores = Tuples.zeros(shape);
        this.eta = eta;
    }

    /** Another iterate at the same potentials, η and precision, with its marginals not yet computed. */
    public Iterate(Iterate other) {
        this(Arrays.stream(other.potentials).mapToInt(marginal -> marginal.length).toArray(), other.eta);
        Tuples.copy(other.potentials, potentials);
        single = other.single;
    }

    /** Sets the log-ratio of a point of this weight, and its score. */
    public void set(int k, int j, double weight, double logRatio) {
        logRatios[k][j] = logRatio;
        scores[k][j] = weight * score(logRatio);
    }

    /** KL(a, r) at one point, which unlike its score is right above the ceiling too. */
    public static double divergence(double weight, double logRatio) {
        return logRatio > SCORE_CEILING ? Math.exp(logRatio + Math.log(weight)) : weight * score(logRatio);
    }

    /** The score of a point of weight 1. */
    public static double score(double logRatio) {
        double x = Math.min(logRatio, SCORE_CEILING);
        if (Math.abs(x) < 1e-3) {
            return x * x * (1.0 / 2 + x * (1.0 / 6 + x * (1.0 / 24 + x * (1.0 / 120 + x / 720))));
        }
        return Math.expm1(x) - x;
    }
}
