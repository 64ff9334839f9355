package dev.greenkhorn.internal.geometry;

import java.util.Arrays;

/** Orders points as the leaves of a k-d tree, so that a run of them is compact and can be bounded as a whole. */
public final class SpatialOrder {
    /** The points in a leaf. Every split is at a multiple of this, so an aligned run of this length is one leaf. */
    public static final int LEAF = 64;

    private SpatialOrder() {}

    /** Reorders {@code points}, which are indices into a cloud held by dimension and point. */
    public static void sort(double[][] cloud, int[] points) {
        sort(cloud, points, LEAF);
    }

    /** The same, down to leaves of another size. */
    public static void sort(double[][] cloud, int[] points, int leaf) {
        sort(cloud, points, leaf, 0, points.length, new long[points.length]);
    }

    private static void sort(double[][] cloud, int[] points, int leaf, int from, int to, long[] keys) {
        if (to - from <= leaf) {
            return;
        }
        double[] widest = cloud[0];
        double least = 0;
        double width = 0;
        for (double[] axis : cloud) {
            double low = Double.POSITIVE_INFINITY;
            double high = Double.NEGATIVE_INFINITY;
            for (int p = from; p < to; p++) {
                double x = axis[points[p]];
                low = x < low ? x : low;
                high = x > high ? x : high;
            }
            if (high - low > width) {
                widest = axis;
                least = low;
                width = high - low;
            }
        }
        for (int p = from; p < to; p++) {
            keys[p] = (long) ((widest[points[p]] - least) / width * Integer.MAX_VALUE) << 32 | points[p];
        }
        Arrays.sort(keys, from, to);
        for (int p = from; p < to; p++) {
            points[p] = (int) keys[p];
        }
        int middle = from + Integer.highestOneBit((to - from - 1) / leaf) * leaf;
        sort(cloud, points, leaf, from, middle, keys);
        sort(cloud, points, leaf, middle, to, keys);
    }
}
