package dev.greenkhorn.internal.cpu.matrix;

import dev.greenkhorn.internal.cpu.simd.CostLoops;
import dev.greenkhorn.internal.cpu.simd.PaddedCloud;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;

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
        return cost.match(pairs -> between(pairs, k, 1 - k, ops), tensor -> new Read(tensor, k));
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

    /** Whether the rows are stored, so that they need no scratch. */
    boolean isStored() {
        return this instanceof Stored;
    }

    /** The same rows, each kept once it has been found. */
    public CostRows stored(int rows) {
        return new Stored(this, rows);
    }

    /** Rows computed from points. */
    private static final class Computed extends CostRows {
        private final PaddedCloud own;
        private final PaddedCloud other;
        private final CostLoops loops;
        private final VectorOps ops;

        Computed(PairCosts pairs, int k, int l, VectorOps ops) {
            super(pairs.shape()[l], pairs.weight(k, l));
            own = new PaddedCloud(pairs.coordinates(k));
            other = new PaddedCloud(pairs.coordinates(l));
            // With no edge the values do not count, but 0·∞ would.
            loops = weight == 0 ? CostLoops.SQUARED : CostLoops.of(pairs.groundCost());
            this.ops = ops;
        }

        @Override
        boolean canFuseExp() {
            return loops.terms() == CostLoops.Terms.SQUARES && loops.finish() == CostLoops.Finish.NONE
                    && own.dimension == PaddedCloud.MIN_DIMENSION;
        }

        @Override
        double exp(int i, double scale, double[] u, double shift, int from, int to, double[] out, double[] laneSums) {
            return ops.expOfSquares3d(own, i, other, scale, u, shift, from, to, out, laneSums);
        }

        @Override
        public void find(int[] points, int at, int count, int from, int to, double[][] scratch, double[][] found) {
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
    }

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

    /** No two threads ask for one row at once, so the table needs no lock. */
    private static final class Stored extends CostRows {
        private final CostRows source;
        private final double[][] table;

        Stored(CostRows source, int rows) {
            super(source.size, source.weight);
            this.source = source;
            table = new double[rows][];
        }

        @Override
        public void find(int[] points, int at, int count, int from, int to, double[][] scratch, double[][] found) {
            boolean known = true;
            for (int r = 0; r < count; r++) {
                found[r] = table[points[at + r]];
                known &= found[r] != null;
            }
            if (!known) {
                double[][] fresh = new double[count][VectorOps.padded(size)];
                source.find(points, at, count, 0, VectorOps.padded(size), fresh, found);
                for (int r = 0; r < count; r++) {
                    table[points[at + r]] = fresh[r];
                }
            }
        }
    }
}
