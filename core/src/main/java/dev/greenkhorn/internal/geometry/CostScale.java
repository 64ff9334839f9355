package dev.greenkhorn.internal.geometry;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.SplittableRandom;

/** The typical size of a cost, which neither an outlier nor a huge stand-in for "forbidden" can move. */
public final class CostScale {
    private static final int SAMPLES = 1024;
    /** Costs this many times above the next smaller ones are taken to mean "forbidden". */
    private static final double FORBIDDEN_JUMP = 1e4;

    private CostScale() {}

    /** The median of C − min C over a fixed sample of the finite entries; 1 if they are all equal. */
    public static double of(Cost cost) {
        SplittableRandom random = new SplittableRandom(1);
        int[] index = new int[cost.shape().length];
        double[] sample = new double[SAMPLES];
        for (int s = 0; s < SAMPLES; s++) {
            cost.draw(random, index);
            sample[s] = cost.at(index);
        }
        Arrays.sort(sample);
        double least = sample[0];
        double rounding = 1e-13 * Math.abs(least);
        double[] excesses = Arrays.stream(sample).map(c -> c - least).filter(h -> h > rounding && h < 1e300).toArray();
        int end = excesses.length;
        for (int s = excesses.length / 2; s > 8; s--) {
            // A jump does not count if the values below it are only rounding noise, as between equal points.
            if (excesses[s] > FORBIDDEN_JUMP * excesses[s - 1] && excesses[s - 1] > 1e-12) {
                end = s;
            }
        }
        return end == 0 ? 1 : excesses[end / 2];
    }

    /** Rounds to two significant digits, so that a printed η gives the same solve again. */
    public static double twoDigits(double value) {
        return Math.max(Double.MIN_NORMAL, new BigDecimal(value, new MathContext(2)).doubleValue());
    }
}
