package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import java.util.Arrays;

/** The loops over one row of a tile that only <em>sum</em> and <em>scan</em> need. One thread uses an instance. */
sealed class RowLoops permits VectorRowLoops {
    /** The places that are screened at once. */
    static final int RUN = Integer.SIZE;

    /** On the Vector API if these loops are. */
    static RowLoops of(VectorOps ops) {
        return ops.isVector() ? VectorRowLoops.create() : new RowLoops();
    }

    /**
     * Finds the first run of places, from {@code from} on, in which scale·value − f − g is somewhere at most the row's
     * bound or the column's. Place j has the column offset + j, by which g and the bounds are indexed.
     *
     * @return the run's start in the high half, and in the low half a bit for each such place; or 0 if there is none
     */
    long nextWithin(double[] values, double scale, double f, double rowBound, double[] g, double[] columnBounds,
            int offset, int from, int to) {
        for (int start = from; start < to; start += RUN) {
            long bits = within(values, scale, f, rowBound, g, columnBounds, offset, start, Math.min(to, start + RUN));
            if (bits != 0) {
                return (long) start << RUN | bits;
            }
        }
        return 0;
    }

    /** The bits of up to a run of places. */
    static long within(double[] values, double scale, double f, double rowBound, double[] g, double[] columnBounds,
            int offset, int from, int to) {
        long bits = 0;
        for (int j = from; j < to; j++) {
            double reduced = scale * values[j] - f - g[offset + j];
            if (reduced <= rowBound || reduced <= columnBounds[offset + j]) {
                bits |= 1L << (j - from);
            }
        }
        return bits;
    }

    /** The first place of a run that {@link #nextWithin} found. */
    static int firstOf(long run) {
        return (int) (run >>> RUN) + Long.numberOfTrailingZeros(run);
    }

    /**
     * Lowers each column's minimum to value − f − g, and finds the least of those in each group of the row. The arrays
     * of the row are padded to a multiple of the groups.
     */
    void minima(double[] values, double f, double[] g, double[] ofGroups, double[] ofColumns) {
        Arrays.fill(ofGroups, Double.POSITIVE_INFINITY);
        for (int j = 0; j < values.length; j++) {
            double reduced = values[j] - f - g[j];
            ofGroups[j % ofGroups.length] = Math.min(ofGroups[j % ofGroups.length], reduced);
            ofColumns[j] = Math.min(ofColumns[j], reduced);
        }
    }

    /** Leaves the lesser of each two values in the first padded array, and the greater in the second. */
    void order(double[] low, double[] high) {
        for (int j = 0; j < low.length; j++) {
            double least = Math.min(low[j], high[j]);
            high[j] = Math.max(low[j], high[j]);
            low[j] = least;
        }
    }

    /** Σ w·(x − y), over a padded array y. */
    double gaps(double[] weights, double x, double[] y) {
        double even = 0;
        double odd = 0;
        for (int j = 0; j < y.length; j += 2) {
            even += weights[j] * (x - y[j]);
            odd += weights[j + 1] * (x - y[j + 1]);
        }
        return even + odd;
    }

    /** Σ w·sign(x − y), over a padded array y. */
    double signs(double[] weights, double x, double[] y) {
        double sum = 0;
        for (int j = 0; j < y.length; j++) {
            sum += weights[j] * Math.signum(x - y[j]);
        }
        return sum;
    }
}
