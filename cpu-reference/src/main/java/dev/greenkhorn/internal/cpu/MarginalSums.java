package dev.greenkhorn.internal.cpu;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Iterate;
import java.util.Arrays;

/** One marginal r in padded arrays. It keeps the ratio r/a beside its logarithm, so that an update needs no exp. */
final class MarginalSums {
    private final int size;
    private final double[] weights;
    private final double[] ratios;
    final double[] logRatios;
    private final double[] scores;

    MarginalSums(double[] given) {
        size = given.length;
        int padded = VectorOps.padded(size);
        weights = Arrays.copyOf(given, padded);
        Arrays.fill(weights, size, padded, 1);
        ratios = new double[padded];
        logRatios = new double[padded];
        scores = new double[padded];
    }

    /** Forgets the ratios, so that the next gains are the whole marginal. */
    void clear() {
        Arrays.fill(ratios, 0);
    }

    /** Adds to the marginal, and returns whether some entries are left as NaN for the log domain. */
    boolean gain(VectorOps ops, double[] gains, double floor) {
        // These values keep the padding above any floor, so that it is never reported as NaN.
        Arrays.fill(gains, size, gains.length, 0);
        Arrays.fill(ratios, size, ratios.length, 1);
        Arrays.fill(weights, size, weights.length, Double.MAX_VALUE);
        return ops.update(size, weights, gains, floor, ratios, logRatios, scores);
    }

    /** Copies every log-ratio and score to marginal k of the iterate. */
    void publish(Iterate iterate, int k) {
        System.arraycopy(logRatios, 0, iterate.logRatios[k], 0, size);
        System.arraycopy(scores, 0, iterate.scores[k], 0, size);
    }

    /** Sets one entry, here and in marginal k of the iterate. */
    void set(Iterate iterate, int k, int j, double logRatio) {
        ratios[j] = logRatio == 0 ? 1 : Math.exp(logRatio);
        logRatios[j] = logRatio;
        scores[j] = weights[j] * Iterate.score(logRatio);
        iterate.logRatios[k][j] = logRatio;
        iterate.scores[k][j] = scores[j];
    }
}
