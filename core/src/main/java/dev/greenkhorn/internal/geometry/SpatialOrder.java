package dev.greenkhorn.internal.geometry;

import java.util.Arrays;
import java.util.concurrent.ForkJoinTask;
import java.util.function.IntConsumer;

/** Orders points as the leaves of a k-d tree, so that a run of them is compact and can be bounded as a whole. */
public final class SpatialOrder {
    /** The points in a leaf. Every split is at a multiple of this, so an aligned run of this length is one leaf. */
    public static final int LEAF = 64;

    /** Fewer points are sorted before another thread has woken. */
    private static final int FEWEST_SHARED = 1 << 13;
    private static final int FEWEST_PARTITIONED = 8;
    private static final int MOST_ROUNDS = 64;

    private SpatialOrder() {}

    /** Reorders {@code points}, which are indices into a cloud held by dimension and point. */
    public static void sort(double[][] cloud, int[] points) {
        sort(cloud, points, LEAF);
    }

    /** The same, down to leaves of another size. */
    public static void sort(double[][] cloud, int[] points, int leaf) {
        sort(cloud, points, leaf, 0, points.length, new long[points.length], 1);
    }

    /** Sorts two clouds, on up to this many threads. The order does not depend on their number. */
    static void sortPair(double[][][] clouds, int[][] points, int threads) {
        both(threads, points[0].length,
                share -> sort(clouds[0], points[0], LEAF, 0, points[0].length, new long[points[0].length], share),
                share -> sort(clouds[1], points[1], LEAF, 0, points[1].length, new long[points[1].length], share));
    }

    /** Runs two tasks, and tells each how many of the threads it has. */
    private static void both(int threads, int points, IntConsumer first, IntConsumer second) {
        if (threads == 1 || points < FEWEST_SHARED) {
            first.accept(1);
            second.accept(1);
        } else {
            ForkJoinTask.invokeAll(ForkJoinTask.adapt(() -> first.accept(threads - threads / 2)),
                    ForkJoinTask.adapt(() -> second.accept(threads / 2)));
        }
    }

    private static void sort(double[][] cloud, int[] points, int leaf, int from, int to, long[] keys, int threads) {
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
        int middle = from + Integer.highestOneBit((to - from - 1) / leaf) * leaf;
        select(keys, from, middle, to);
        // Only a leaf keeps the order that it has now.
        if (middle - from <= leaf) {
            Arrays.sort(keys, from, middle);
        }
        if (to - middle <= leaf) {
            Arrays.sort(keys, middle, to);
        }
        for (int p = from; p < to; p++) {
            points[p] = (int) keys[p];
        }
        both(threads, to - from, share -> sort(cloud, points, leaf, from, middle, keys, share),
                share -> sort(cloud, points, leaf, middle, to, keys, share));
    }

    /** Moves the least keys before the middle, by Hoare's quickselect. It sorts what bad pivots leave. */
    private static void select(long[] keys, int from, int middle, int to) {
        int low = from;
        int high = to;
        for (int round = 0; round < MOST_ROUNDS && high - low > FEWEST_PARTITIONED; round++) {
            long a = keys[low];
            long b = keys[(low + high) >>> 1];
            long pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), keys[high - 1]));
            int below = low;
            // Every key is swapped, since a branch here could not be predicted.
            for (int p = low; p < high; p++) {
                long key = keys[p];
                keys[p] = keys[below];
                keys[below] = key;
                below += (int) ((key - pivot) >>> 63);
            }
            if (below <= middle) {
                low = below;
            } else {
                high = below;
            }
        }
        Arrays.sort(keys, low, high);
    }
}
