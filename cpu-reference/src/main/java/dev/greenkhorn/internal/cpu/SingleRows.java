package dev.greenkhorn.internal.cpu;

import dev.greenkhorn.internal.geometry.Form;
import dev.greenkhorn.internal.geometry.PairCosts;

/** {@link Rows} in single precision. */
abstract class SingleRows {
    final int size;
    final double weight;

    SingleRows(int size, double weight) {
        this.size = size;
        this.weight = weight;
    }

    /** Whether rows of this form can be computed in single precision. */
    static boolean computes(Form form) {
        return form == Form.SQUARED || form == Form.ROOT;
    }

    /** Rows along axis k, computed from points. */
    static SingleRows of(PairCosts pairs, int k) {
        return new Computed(pairs, k);
    }

    /** Rows that are rounded from double precision when first found, and kept. */
    static SingleRows stored(Rows source, int rows) {
        return new Stored(source, rows);
    }

    /** As {@link Rows#find}; there are always four scratch arrays. */
    abstract void find(int[] points, int at, int count, int from, int to, float[][] scratch, float[][] found);

    static float[] rounded(double[] values) {
        float[] singles = new float[values.length];
        for (int j = 0; j < values.length; j++) {
            singles[j] = (float) values[j];
        }
        return singles;
    }

    private static final class Computed extends SingleRows {
        private final float[] own;
        private final float[] other;
        private final int ownStride;
        private final int otherStride;
        private final int dimension;
        private final boolean root;

        Computed(PairCosts pairs, int k) {
            super(pairs.shape()[1 - k], pairs.weight(0, 1));
            Cloud ownCloud = new Cloud(pairs.coordinates(k));
            Cloud otherCloud = new Cloud(pairs.coordinates(1 - k));
            own = rounded(ownCloud.values);
            other = rounded(otherCloud.values);
            ownStride = ownCloud.stride;
            otherStride = otherCloud.stride;
            dimension = ownCloud.dimension;
            root = pairs.form() == Form.ROOT;
        }

        @Override
        void find(int[] points, int at, int count, int from, int to, float[][] scratch, float[][] found) {
            if (dimension > Cloud.LOW) {
                float[] four = new float[4 * dimension];
                for (int e = 0; e < four.length; e++) {
                    four[e] = own[e / 4 * ownStride + points[at + Math.min(e % 4, count - 1)]];
                }
                SingleLanes.fourSquares(four, other, otherStride, from, to, scratch);
            }
            for (int r = 0; r < count; r++) {
                if (dimension == Cloud.LOW) {
                    SingleLanes.lowSquares(own, ownStride, points[at + r], other, otherStride, from, to, scratch[r]);
                }
                if (root) {
                    SingleLanes.root(scratch[r], from, to);
                }
                found[r] = scratch[r];
            }
        }
    }

    private static final class Stored extends SingleRows {
        private final Rows source;
        private final float[][] table;

        Stored(Rows source, int rows) {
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
                int length = Lanes.padded(size);
                double[][] exact = new double[count][];
                source.find(points, at, count, 0, length, new double[count][source.keeps() ? 0 : length], exact);
                for (int r = 0; r < count; r++) {
                    found[r] = rounded(exact[r]);
                    table[points[at + r]] = found[r];
                }
            }
        }
    }
}
