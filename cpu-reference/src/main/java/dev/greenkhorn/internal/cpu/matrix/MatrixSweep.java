package dev.greenkhorn.internal.cpu.matrix;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Two marginals, in double precision. */
public final class MatrixSweep implements Sweep {
    /** A slice's total is kept within this factor of 1, so an entry clamped to 2⁻⁹⁰⁰ adds under 1e-240 of it. */
    public static final double TOTAL_RANGE = 1e30;
    /** A sum below this share of the total mass may be inaccurate, because of the clamped entries. */
    public static final double FLOOR = 1e-220;
    /** The largest share of a sum that the skipped tiles may hold. */
    public static final double NEGLIGIBLE = 1e-17;

    private final CostRows rows;
    private final @Nullable TileSkipper tiles;
    private final int other;
    private final VectorOps ops;
    private final double[] exponents;
    private double scale;

    public MatrixSweep(CostRows rows, int axis, VectorOps ops, @Nullable TileSkipper tiles) {
        this.tiles = tiles;
        this.rows = rows;
        this.other = 1 - axis;
        this.ops = ops;
        exponents = new double[VectorOps.padded(rows.size)];
        Arrays.fill(exponents, Double.NEGATIVE_INFINITY);
    }

    @Override
    public void load(double[][] logScales, double eta) {
        double[] given = logScales[other];
        for (int j = 0; j < given.length; j++) {
            exponents[j] = given[j] * VectorOps.LOG2_E;
        }
        scale = rows.weight / eta * VectorOps.LOG2_E;
        if (tiles != null) {
            tiles.load(given, scale);
        }
    }

    @Override
    public double floor(double size) {
        return FLOOR * size + (tiles == null ? 0 : tiles.floor(size));
    }

    @Override
    public Worker worker() {
        return new DoubleWorker();
    }

    private final class DoubleWorker extends MatrixWorker {
        private final double[][] masses = new double[BLOCK][length];
        private final double[][] costs = new double[BLOCK][];
        private final double[] sums = new double[length];
        private final double[] scales = new double[BLOCK];
        private final double[] laneSums = new double[VectorOps.PAD];
        private double[][] kept = new double[0][];

        DoubleWorker() {
            super(exponents.length, TOTAL_RANGE, tiles);
        }

        @Override
        void find(int[] points, int at, int count, int from, int to, boolean keepCosts) {
            if (keepCosts && kept.length == 0) {
                kept = new double[BLOCK][length];
            }
            rows.find(points, at, count, from, to, keepCosts ? kept : masses, costs);
        }

        @Override
        double exp(int r, int from, int to) {
            return ops.exp(costs[r], scale, exponents, shifts[r], from, to, masses[r], laneSums);
        }

        @Override
        void sumTile(int[] points, int at, int count, int from, int to, boolean keepCosts) {
            if (keepCosts || !rows.canFuseExp()) {
                super.sumTile(points, at, count, from, to, keepCosts);
                return;
            }
            for (int r = 0; r < count; r++) {
                totals[r] += rows.exp(points[at + r], scale, exponents, shifts[r], from, to, masses[r], laneSums);
            }
        }

        @Override
        double largest(int r, int from, int to) {
            return ops.largest(costs[r], scale, exponents, from, to);
        }

        @Override
        double massTimesCost(int r) {
            double sum = 0;
            for (int run = 0; run < runsEnd; run += 2) {
                sum += ops.massTimesCost(masses[r], costs[r], runs[run], runs[run + 1], laneSums);
            }
            return rows.weight * sum;
        }

        @Override
        double rounded(double shift) {
            return shift;
        }

        @Override
        double base() {
            return 0;
        }

        @Override
        public void add(double[] given, int count) {
            for (int r = 0; r < count; r++) {
                scales[r] = given[r] / totals[r];
            }
            for (int run = 0; run < runsEnd; run += 2) {
                if (count == BLOCK) {
                    ops.addFour(sums, scales, masses, runs[run], runs[run + 1]);
                }
                for (int r = 0; r < count && count < BLOCK; r++) {
                    ops.add(sums, scales[r], masses[r], runs[run], runs[run + 1], sums);
                }
            }
        }

        @Override
        public void drain(double[][] into) {
            ops.add(into[other], 1, sums, 0, length, into[other]);
            Arrays.fill(sums, 0);
        }
    }
}
