package dev.greenkhorn.internal.cpu.matrix;

import dev.greenkhorn.internal.cpu.product.DistanceProduct;
import dev.greenkhorn.internal.cpu.simd.CostLoops;
import dev.greenkhorn.internal.cpu.simd.PaddedCloud;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The costs from each point of one marginal to those of another, in padded arrays. */
public abstract class CostRows {
    /** The length of a row, without its padding. */
    public final int size;
    /** The factor that turns a value into a cost. */
    public final double weight;

    CostRows(int size, double weight) {
        this.size = size;
        this.weight = weight;
    }

    /** Along axis k of a cost with two marginals. */
    public static CostRows of(Cost cost, int k, VectorOps ops) {
        return cost.match(pairs -> between(pairs, k, 1 - k, ops), tensor -> new Read(tensor, k),
                sparse -> new Read(sparse, k));
    }

    /** From marginal k to marginal l. */
    public static CostRows between(PairCosts pairs, int k, int l, VectorOps ops) {
        return new Computed(pairs, k, l, ops);
    }

    /**
     * Finds a range of up to {@link Sweep#BLOCK} rows. Ranges come in ascending order, from 0.
     *
     * @param scratch arrays that the values may be written to
     * @param found receives the array that holds each row, which the caller changes only if it is its scratch
     */
    public abstract void find(int[] points, int at, int count, int from, int to, double[][] scratch, double[][] found);

    /** Whether {@link #exp} can compute a row's costs and exponentiate them in one loop. */
    boolean canFuseExp() {
        return false;
    }

    /** As {@link VectorOps#exp} on a range of row i, without writing its costs. */
    double exp(int i, double scale, double[] u, double shift, int from, int to, double[] out, double[] laneSums) {
        throw new UnsupportedOperationException("these rows must be found first");
    }

    /** Says that this many rows are about to be visited. No visit may be under way. */
    public void expect(int count) {
        // Only rows that can be stored have something to decide.
    }

    /** Whether the rows are read from a table. */
    public boolean isStored() {
        return false;
    }

    /** Whether the rows are computed many at a time, by a matrix product. */
    public boolean isWindowed() {
        return false;
    }

    /** The number of coordinates, if {@link #filler} is a matrix product, and otherwise 0. */
    int productDimension() {
        return 0;
    }

    /** The fastest way to find many whole rows at once. */
    Filler filler() {
        return (points, out) -> fill(points, VectorOps.padded(size), out);
    }

    /** Fills whole rows, this many columns at a time. The rows must be of a kind that writes to its scratch. */
    final void fill(int[] points, int columns, double[][] out) {
        int length = VectorOps.padded(size);
        double[][] found = new double[Sweep.BLOCK][];
        for (int from = 0; from < length; from += columns) {
            for (int at = 0; at < points.length; at += Sweep.BLOCK) {
                int count = Math.min(Sweep.BLOCK, points.length - at);
                find(points, at, count, from, Math.min(length, from + columns),
                        Arrays.copyOfRange(out, at, at + count), found);
            }
        }
    }

    /** Writes the row of each point to a padded array of its own. Several threads may share one. */
    interface Filler {
        void fill(int[] points, double[][] out);
    }

    /** Rows computed from points. */
    private static final class Computed extends CostRows {
        private final double[][] ownPoints;
        private final double[][] otherPoints;
        private final CostLoops loops;
        private final VectorOps ops;
        /** Made on first use, since rows that come from a matrix product never need them. */
        private volatile @Nullable Clouds clouds;

        Computed(PairCosts pairs, int k, int l, VectorOps ops) {
            super(pairs.shape()[l], pairs.weight(k, l));
            ownPoints = pairs.coordinates(k);
            otherPoints = pairs.coordinates(l);
            // With no edge the values do not count, but 0·∞ would.
            loops = weight == 0 ? CostLoops.SQUARED : CostLoops.of(pairs.groundCost());
            this.ops = ops;
        }

        @Override
        boolean canFuseExp() {
            return loops.terms() == CostLoops.Terms.SQUARES && loops.finish() == CostLoops.Finish.NONE
                    && ownPoints.length <= PaddedCloud.MIN_DIMENSION;
        }

        @Override
        double exp(int i, double scale, double[] u, double shift, int from, int to, double[] out, double[] laneSums) {
            Clouds both = clouds();
            return ops.expOfSquares3d(both.own, i, both.other, scale, u, shift, from, to, out, laneSums);
        }

        @Override
        public void find(int[] points, int at, int count, int from, int to, double[][] scratch, double[][] found) {
            PaddedCloud own = clouds().own;
            PaddedCloud other = clouds().other;
            boolean blocked = count == Sweep.BLOCK && own.dimension > PaddedCloud.MIN_DIMENSION
                    && loops.terms() == CostLoops.Terms.SQUARES;
            if (blocked) {
                ops.squares(own, points, at, other, from, to, scratch);
            }
            for (int r = 0; r < count; r++) {
                if (!blocked) {
                    ops.differences(loops, own, points[at + r], other, from, to, scratch[r]);
                }
                ops.finish(loops, scratch[r], from, to);
                found[r] = scratch[r];
            }
        }

        @Override
        int productDimension() {
            return ops.isVector() && loops.terms() == CostLoops.Terms.SQUARES
                    && ownPoints.length >= DistanceProduct.MIN_DIMENSION ? ownPoints.length : 0;
        }

        @Override
        Filler filler() {
            if (productDimension() == 0) {
                return (points, out) -> fill(points, MatrixWorker.TILE, out);
            }
            DistanceProduct product = new DistanceProduct(ownPoints, otherPoints);
            return (points, out) -> {
                product.rows(points, out);
                for (int r = 0; r < points.length; r++) {
                    ops.finish(loops, out[r], 0, out[r].length);
                }
            };
        }

        private Clouds clouds() {
            Clouds known = clouds;
            return known != null ? known : padClouds();
        }

        private synchronized Clouds padClouds() {
            Clouds known = clouds;
            if (known == null) {
                known = new Clouds(new PaddedCloud(ownPoints), new PaddedCloud(otherPoints));
                clouds = known;
            }
            return known;
        }
    }

    private record Clouds(PaddedCloud own, PaddedCloud other) {}

    /** Rows or columns of a matrix. */
    private static final class Read extends CostRows {
        private final Cost cost;
        private final int axis;

        Read(Cost cost, int axis) {
            super(cost.shape()[1 - axis], 1);
            this.cost = cost;
            this.axis = axis;
        }

        @Override
        public void find(int[] points, int at, int count, int from, int to, double[][] scratch, double[][] found) {
            for (int r = 0; r < count; r++) {
                if (from == 0) {
                    cost.line(new int[] {points[at + r], points[at + r]}, 1 - axis, scratch[r]);
                }
                found[r] = scratch[r];
            }
        }
    }
}
