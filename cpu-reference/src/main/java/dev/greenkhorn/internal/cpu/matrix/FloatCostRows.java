package dev.greenkhorn.internal.cpu.matrix;

import dev.greenkhorn.internal.cpu.simd.CostLoops;
import dev.greenkhorn.internal.cpu.simd.FloatVectorOps;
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
    public static FloatCostRows of(PairCosts pairs, int k) {
        return new Computed(pairs, k);
    }

    /** Rows that are rounded from double precision when first found, and kept. */
    public static FloatCostRows stored(CostRows source, int rows) {
        return new Stored(source, rows);
    }

    /** As {@link CostRows#find}; there are always four scratch arrays. */
    abstract void find(int[] points, int at, int count, int from, int to, float[][] scratch, float[][] found);

    static float[] rounded(double[] values) {
        float[] singles = new float[values.length];
        for (int j = 0; j < values.length; j++) {
            singles[j] = (float) values[j];
        }
        return singles;
    }

    private static final class Computed extends FloatCostRows {
        private final float[] own;
        private final float[] other;
        private final int ownStride;
        private final int otherStride;
        private final int dimension;
        private final boolean root;

        Computed(PairCosts pairs, int k) {
            super(pairs.shape()[1 - k], pairs.weight(0, 1));
            PaddedCloud ownCloud = new PaddedCloud(pairs.coordinates(k));
            PaddedCloud otherCloud = new PaddedCloud(pairs.coordinates(1 - k));
            own = rounded(ownCloud.values);
            other = rounded(otherCloud.values);
            ownStride = ownCloud.stride;
            otherStride = otherCloud.stride;
            dimension = ownCloud.dimension;
            root = CostLoops.of(pairs.groundCost()).finish() == CostLoops.Finish.ROOT;
        }

        @Override
        void find(int[] points, int at, int count, int from, int to, float[][] scratch, float[][] found) {
            if (dimension > PaddedCloud.MIN_DIMENSION) {
                float[] four = new float[4 * dimension];
                for (int e = 0; e < four.length; e++) {
                    four[e] = own[e / 4 * ownStride + points[at + Math.min(e % 4, count - 1)]];
                }
                FloatVectorOps.fourSquares(four, other, otherStride, from, to, scratch);
            }
            for (int r = 0; r < count; r++) {
                if (dimension == PaddedCloud.MIN_DIMENSION) {
                    FloatVectorOps.squares3d(own, ownStride, points[at + r], other, otherStride, from, to, scratch[r]);
                }
                if (root) {
                    FloatVectorOps.root(scratch[r], from, to);
                }
                found[r] = scratch[r];
            }
        }
    }

    private static final class Stored extends FloatCostRows {
        private final CostRows source;
        private final float[][] table;

        Stored(CostRows source, int rows) {
            super(source.size, source.weight);
            this.source = source;
            table = new float[rows][];
        }

        @Override
        void find(int[] points, int at, int count, int from, int to, float[][] scratch, float[][] found) {
            boolean known = true;
            for (int r = 0; r < count; r++) {
                found[r] = table[points[at + r]];
                known &= found[r] != null;
            }
            if (!known) {
                int length = VectorOps.padded(size);
                double[][] exact = new double[count][];
                source.find(points, at, count, 0, length, new double[count][source.isStored() ? 0 : length], exact);
                for (int r = 0; r < count; r++) {
                    found[r] = rounded(exact[r]);
                    table[points[at + r]] = found[r];
                }
            }
        }
    }
}
