package dev.greenkhorn.internal.cpu.matrix;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Two marginals, in double precision. */
public final class MatrixSweep implements Sweep {
    /** A slice's total is within this of 1, so the exponents held at 2⁻⁹⁰⁰ add under 1e-240 of it each. */
    public static final double LEEWAY = 1e30;
    public static final double FLOOR = 1e-220;
    /** What may be skipped, as a share of a sum. */
    public static final double NEGLIGIBLE = 1e-17;

    private final CostRows rows;
    private final @Nullable TileSkipper tiles;
    private final int other;
    private final VectorOps lanes;
    private final double[] exponents;
    private double scale;

    public MatrixSweep(CostRows rows, int axis, VectorOps lanes, @Nullable TileSkipper tiles) {
        this.tiles = tiles;
        this.rows = rows;
        this.other = 1 - axis;
        this.lanes = lanes;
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
        private final double[] spill = new double[VectorOps.PAD];
        private double[][] kept = new double[0][];

        DoubleWorker() {
            super(exponents.length, LEEWAY, tiles);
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
            return lanes.exp(costs[r], scale, exponents, shifts[r], from, to, masses[r], spill);
        }

        @Override
        void sumTile(int[] points, int at, int count, int from, int to, boolean keepCosts) {
            if (keepCosts || !rows.fuses()) {
                super.sumTile(points, at, count, from, to, keepCosts);
                return;
            }
            for (int r = 0; r < count; r++) {
                totals[r] += rows.exp(points[at + r], scale, exponents, shifts[r], from, to, masses[r], spill);
            }
        }

        @Override
        double largest(int r, int from, int to) {
            return lanes.largest(costs[r], scale, exponents, from, to);
        }

        @Override
        double weigh(int r) {
            double sum = 0;
            for (int run = 0; run < runsEnd; run += 2) {
                sum += lanes.weigh(masses[r], costs[r], runs[run], runs[run + 1], spill);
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
                    lanes.addFour(sums, scales, masses, runs[run], runs[run + 1]);
                }
                for (int r = 0; r < count && count < BLOCK; r++) {
                    lanes.add(sums, scales[r], masses[r], runs[run], runs[run + 1], sums);
                }
            }
        }

        @Override
        public void drain(double[][] into) {
            lanes.add(into[other], 1, sums, 0, length, into[other]);
            Arrays.fill(sums, 0);
        }
    }
}
