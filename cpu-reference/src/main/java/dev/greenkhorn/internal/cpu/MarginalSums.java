package dev.greenkhorn.internal.cpu;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Iterate;
import java.util.Arrays;

/** One marginal in padded arrays, held as the ratio r/a too, so that an update needs no exp. */
public final class MarginalSums {
    /** Ratios outside this range are left to the log domain. The upper end is below the scores' ceiling. */
    public static final double LEAST_RATIO = 1e-290;
    public static final double MOST_RATIO = 1e250;

    public final int size;
    public final double[] weights;
    public final double[] ratios;
    public final double[] logRatios;
    public final double[] scores;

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
    boolean gain(VectorOps lanes, double[] gains, double floor) {
        // Padding passes every test, whatever the floor.
        Arrays.fill(gains, size, gains.length, 0);
        Arrays.fill(ratios, size, ratios.length, 1);
        Arrays.fill(weights, size, weights.length, Double.MAX_VALUE);
        return lanes.update(this, gains, floor);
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
