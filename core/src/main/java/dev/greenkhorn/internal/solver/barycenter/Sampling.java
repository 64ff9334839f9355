package dev.greenkhorn.internal.solver.barycenter;

import java.util.Arrays;

/** Picks points in proportion to their weights, which are not negative and have a positive total. */
final class Sampling {
    private Sampling() {}

    /** Systematic sampling: the points at the quantiles (s + 1/2)/count, in ascending order. */
    static int[] systematic(double[] weights, int count) {
        double[] sums = runningSums(weights);
        int[] picked = new int[count];
        Arrays.setAll(picked, s -> firstAbove(sums, (s + 0.5) / count));
        return picked;
    }

    /** The point at which the running total passes a share, from 0 to 1, of the whole. */
    static int quantile(double[] weights, double share) {
        return firstAbove(runningSums(weights), share);
    }

    private static double[] runningSums(double[] weights) {
        double[] sums = weights.clone();
        for (int j = 1; j < sums.length; j++) {
            sums[j] += sums[j - 1];
        }
        return sums;
    }

    private static int firstAbove(double[] sums, double share) {
        double level = share * sums[sums.length - 1];
        int low = 0;
        int high = sums.length - 1;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (sums[middle] > level) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }
}
