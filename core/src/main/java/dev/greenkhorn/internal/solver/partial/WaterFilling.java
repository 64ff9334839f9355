package dev.greenkhorn.internal.solver.partial;

import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The KL projection onto the marginals of a given total that are at most the weights. Every point is scaled by one
 * factor, and those that would pass their weight stop at it.
 */
final class WaterFilling {
    private WaterFilling() {}

    /**
     * The level t at which Σ a·min(1, exp(t − θ)) is the mass. It is found as a median is, in linear time. If the
     * points cannot hold that much, it is the least level at which they are all full.
     *
     * @param thresholds the level θ at which each point is full; +∞ for one that can take nothing
     */
    static double level(double[] weights, double[] thresholds, double mass) {
        int[] open = IntStream.range(0, weights.length).filter(j -> thresholds[j] < Double.POSITIVE_INFINITY).toArray();
        SplittableRandom random = new SplittableRandom(1);
        double low = Double.NEGATIVE_INFINITY;
        double high = Double.POSITIVE_INFINITY;
        // What the points that are full at the low level leave, and what the rest hold at the high one.
        double left = mass;
        double heldAtHigh = 0;
        for (int count = open.length; count > 0; ) {
            double level = thresholds[open[random.nextInt(count)]];
            double below = 0;
            double equal = 0;
            double above = heldAtHigh * Math.exp(level - high);
            for (int p = 0; p < count; p++) {
                int j = open[p];
                below += thresholds[j] < level ? weights[j] : 0;
                equal += thresholds[j] == level ? weights[j] : 0;
                above += thresholds[j] > level ? weights[j] * Math.exp(level - thresholds[j]) : 0;
            }
            if (below + equal + above <= left) {
                low = level;
                left -= below + equal;
            } else {
                high = level;
                heldAtHigh = equal + above;
            }
            int kept = 0;
            for (int p = 0; p < count; p++) {
                open[kept] = open[p];
                kept += thresholds[open[p]] > low && thresholds[open[p]] < high ? 1 : 0;
            }
            count = kept;
        }
        return heldAtHigh == 0 || left <= 0 ? low : Math.max(low, Math.min(high, high + Math.log(left / heldAtHigh)));
    }
}
