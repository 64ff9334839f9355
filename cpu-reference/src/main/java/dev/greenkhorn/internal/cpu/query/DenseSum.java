package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import java.util.Arrays;

/**
 * Conditional means over every entry, in one pass. Each row is shifted by the largest exponent that it has met so far,
 * and its sums are scaled down when it meets a larger one, as in Milakov and Gimelshein's online softmax. So no η can
 * make a row underflow. A row takes no exponentials in a tile whose entries would all underflow beside that largest.
 * One thread uses an instance.
 */
final class DenseSum {
    /** Adding and subtracting this turns an entry that {@link VectorOps#exp} has clamped into 0, without a branch. */
    private static final double FLUSH = Math.scalb(1.0, 55 - VectorOps.LIMIT);
    private static final double LN_2 = Math.log(2);

    private final CostTiles tiles;
    private final double[][] exponents;
    private final double scale;
    private final Summand summand;
    private final VectorOps ops;
    private final double[][] masses;
    private final double[] largest = new double[CostTiles.HEIGHT];
    private final double[] totals = new double[CostTiles.HEIGHT];
    private final boolean[] live = new boolean[CostTiles.HEIGHT];
    private final double[] laneSums = new double[VectorOps.PAD];

    /** Takes the columns' log scales in base 2, by tile, with −∞ in the padding. */
    DenseSum(CostTiles tiles, double[][] exponents, double eta, Summand summand, VectorOps ops) {
        this.tiles = tiles;
        this.exponents = exponents;
        this.summand = summand;
        this.ops = ops;
        scale = tiles.weight / eta * VectorOps.LOG2_E;
        masses = tiles.newTile();
    }

    /** The means of up to {@link CostTiles#height} rows from the first, each of this size, or empty without mass. */
    double[][] means(int first, int count, int size) {
        double[][] sums = new double[count][size];
        Arrays.fill(largest, Double.NEGATIVE_INFINITY);
        Arrays.fill(totals, 0);
        for (int step = 0; step < tiles.across; step++) {
            int tile = tiles.fromDiagonal(first, step);
            tiles.find(first, count, tile, masses);
            boolean any = false;
            for (int r = 0; r < count; r++) {
                live[r] = exponentiate(r, exponents[tile], sums[r]);
                any |= live[r];
            }
            if (any) {
                summand.add(first, count, tile, masses, live, sums);
            }
        }
        for (int r = 0; r < count; r++) {
            sums[r] = totals[r] > 0 ? sums[r] : new double[0];
            for (int f = 0; f < sums[r].length; f++) {
                sums[r][f] /= totals[r];
            }
        }
        return sums;
    }

    /** Turns a row of costs into masses, or returns false if they are all negligible. */
    private boolean exponentiate(int r, double[] u, double[] sums) {
        double[] row = masses[r];
        double top = ops.largest(row, scale, u, 0, u.length);
        if (!(top - largest[r] > -VectorOps.LIMIT)) {
            return false;
        }
        if (top > largest[r]) {
            double factor = Math.exp((largest[r] - top) * LN_2);
            largest[r] = top;
            totals[r] *= factor;
            for (int f = 0; f < sums.length; f++) {
                sums[f] *= factor;
            }
        }
        totals[r] += ops.exp(row, scale, u, -largest[r], 0, u.length, row, laneSums);
        flush(row, u.length);
        return true;
    }

    private static void flush(double[] row, int length) {
        for (int j = 0; j < length; j++) {
            row[j] = row[j] + FLUSH - FLUSH;
        }
    }
}
