package dev.greenkhorn.internal.geometry;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.SplittableRandom;

/** The typical size of a cost, which neither an outlier nor a huge stand-in for "forbidden" can move. */
public final class CostScale {
    private static final int SAMPLES = 1024;
    /** Costs this many times above the next smaller ones are taken to mean "forbidden". */
    private static final double CLIFF = 1e4;

    private CostScale() {}

    /** The median height of a fixed sample of the finite entries above the least of them; 1 if all are equal. */
    public static double of(Cost cost) {
        SplittableRandom random = new SplittableRandom(1);
        int[] index = new int[cost.shape().length];
        double[] sample = new double[SAMPLES];
        for (int s = 0; s < SAMPLES; s++) {
            Arrays.setAll(index, k -> random.nextInt(cost.shape()[k]));
            sample[s] = cost.at(index);
        }
        Arrays.sort(sample);
        double least = sample[0];
        double rounding = 1e-13 * Math.abs(least);
        double[] heights = Arrays.stream(sample).map(c -> c - least).filter(h -> h > rounding && h < 1e300).toArray();
        int end = heights.length;
        for (int s = heights.length / 2; s > 8; s--) {
            // A cliff above nothing but rounding noise, as in the distances of equal points, is no cliff.
            if (heights[s] > CLIFF * heights[s - 1] && heights[s - 1] > 1e-12) {
                end = s;
            }
        }
        return end == 0 ? 1 : heights[end / 2];
    }

    /** Rounds to two significant digits, so that a printed η gives the same solve again. */
    public static double twoDigits(double value) {
        return Math.max(Double.MIN_NORMAL, new BigDecimal(value, new MathContext(2)).doubleValue());
    }
}
