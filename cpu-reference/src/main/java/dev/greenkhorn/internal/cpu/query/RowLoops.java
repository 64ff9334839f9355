package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.cpu.simd.VectorOps;

/** The loops over one row of a tile that only <em>sum</em> and <em>scan</em> need. One thread uses an instance. */
sealed class RowLoops permits VectorRowLoops {
    /** On the Vector API if these loops are. */
    static RowLoops of(VectorOps ops) {
        return ops.isVector() ? VectorRowLoops.create() : new RowLoops();
    }

    /**
     * The first place, from {@code from} on, where scale·value − f − g is at most the row's bound or the column's. It
     * is {@code to} if there is none. Place j has the column offset + j, by which g and the bounds are indexed.
     */
    int nextWithin(double[] values, double scale, double f, double rowBound, double[] g, double[] columnBounds,
            int offset, int from, int to) {
        for (int j = from; j < to; j++) {
            double reduced = scale * values[j] - f - g[offset + j];
            if (reduced <= rowBound || reduced <= columnBounds[offset + j]) {
                return j;
            }
        }
        return to;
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
