package dev.greenkhorn.internal.cpu.matrix;

import dev.greenkhorn.internal.cpu.simd.CostLoops;
import dev.greenkhorn.internal.cpu.simd.FloatCloud;
import dev.greenkhorn.internal.cpu.simd.FloatOps;
import dev.greenkhorn.internal.cpu.simd.PaddedCloud;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.geometry.PairCosts;

/** {@link CostRows} in single precision. */
public abstract class FloatCostRows {
    public final int size;
    final double weight;

    FloatCostRows(int size, double weight) {
        this.size = size;
        this.weight = weight;
    }

    /** Rows along axis k, computed from points. The cost must {@link CostLoops#hasFloatLoops have float loops}. */
    public static FloatCostRows of(PairCosts pairs, int k, FloatOps ops) {
        return new Computed(pairs, k, ops);
    }

    /** Rows that are rounded from double precision when first found, and kept in a table of padded rows. */
    public static FloatCostRows stored(CostRows source, float[][] table) {
        return new Stored(source, table);
    }

    /** As {@link CostRows#find}; there are always four scratch arrays. */
    abstract void find(int[] points, int at, int count, int from, int to, float[][] scratch, float[][] found);

    private static final class Computed extends FloatCostRows {
        private final FloatCloud own;
        private final FloatCloud other;
        private final FloatOps ops;
        private final int dimension;
        private final boolean root;

        Computed(PairCosts pairs, int k, FloatOps ops) {
            super(pairs.shape()[1 - k], pairs.weight(0, 1));
            own = new FloatCloud(pairs.coordinates(k));
            other = new FloatCloud(pairs.coordinates(1 - k));
            this.ops = ops;
            dimension = own.dimension;
            root = CostLoops.of(pairs.groundCost()).finish() == CostLoops.Finish.ROOT;
        }

        @Override
        void find(int[] points, int at, int count, int from, int to, float[][] scratch, float[][] found) {
            if (dimension > PaddedCloud.MIN_DIMENSION) {
                float[] four = new float[4 * dimension];
                for (int e = 0; e < four.length; e++) {
                    four[e] = own.values[e / 4 * own.stride + points[at + Math.min(e % 4, count - 1)]];
                }
                ops.fourSquares(four, other, from, to, scratch);
            }
            for (int r = 0; r < count; r++) {
                if (dimension == PaddedCloud.MIN_DIMENSION) {
                    ops.squares3d(own, points[at + r], other, from, to, scratch[r]);
                }
                if (root) {
                    ops.root(scratch[r], from, to);
                }
                found[r] = scratch[r];
            }
        }
    }

    /** No two threads ask for one row at once, so the table needs no lock. */
    private static final class Stored extends FloatCostRows {
        private final CostRows source;
        private final float[][] table;
        private final boolean[] filled;

        Stored(CostRows source, float[][] table) {
            super(source.size, source.weight);
            this.source = source;
            this.table = table;
            filled = new boolean[table.length];
        }

        @Override
        void find(int[] points, int at, int count, int from, int to, float[][] scratch, float[][] found) {
            boolean known = true;
            for (int r = 0; r < count; r++) {
                found[r] = table[points[at + r]];
                known &= filled[points[at + r]];
            }
            if (!known) {
                int length = VectorOps.padded(size);
                double[][] exact = new double[count][];
                source.find(points, at, count, 0, length, new double[count][source.isWindowed() ? 0 : length], exact);
                for (int r = 0; r < count; r++) {
                    for (int j = 0; j < length; j++) {
                        found[r][j] = (float) exact[r][j];
                    }
                    filled[points[at + r]] = true;
                }
            }
        }
    }
}
