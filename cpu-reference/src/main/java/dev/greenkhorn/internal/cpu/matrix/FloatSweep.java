package dev.greenkhorn.internal.cpu.matrix;

import dev.greenkhorn.internal.cpu.simd.FloatOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Two marginals, with the entries in single precision and their sums in double. Masses must be positive. */
public final class FloatSweep implements Sweep {
    /** The largest share of a sum that the skipped tiles may hold. */
    public static final double NEGLIGIBLE = 3e-8;

    /** A row's total is kept within this factor of 1, so an entry clamped to 2⁻¹⁰⁰ adds under 1e-24 of it. */
    private static final double TOTAL_RANGE = 1e6;
    private static final double FLOOR = 1e-17;

    private final FloatCostRows rows;
    private final @Nullable TileSkipper tiles;
    private final FloatOps ops;
    private final int other;
    private final double unit;
    private final float[] exponents;
    private final double[] corrections;
    private float scale;
    private double base;

    /** The masses that are added should total about {@code unit}. */
    public FloatSweep(FloatCostRows rows, int axis, double unit, FloatOps ops, @Nullable TileSkipper tiles) {
        this.ops = ops;
        this.tiles = tiles;
        this.rows = rows;
        this.other = 1 - axis;
        this.unit = unit;
        exponents = new float[VectorOps.padded(rows.size)];
        corrections = new double[rows.size];
        Arrays.fill(exponents, Float.NEGATIVE_INFINITY);
    }

    /** The mean log scale in base 2, which is taken out so that single precision holds the rest well. */
    static double base(double[] logScales) {
        double sum = 0;
        for (double logScale : logScales) {
            sum += logScale;
        }
        return sum / logScales.length * VectorOps.LOG2_E;
    }

    @Override
    public void load(double[][] logScales, double eta) {
        double[] given = logScales[other];
        base = base(given);
        for (int j = 0; j < given.length; j++) {
            // Rounding the exponent puts the same error in a whole column, so its sum is corrected afterwards.
            double exponent = given[j] * VectorOps.LOG2_E - base;
            exponents[j] = (float) exponent;
            corrections[j] = 1 + (exponent - exponents[j]) / VectorOps.LOG2_E;
        }
        scale = (float) (rows.weight / eta * VectorOps.LOG2_E);
        if (tiles != null) {
            tiles.load(given, scale);
        }
    }

    @Override
    public double floor(double size) {
        return FLOOR * Math.max(size, unit) + (tiles == null ? 0 : tiles.floor(size));
    }

    @Override
    public Worker worker() {
        return new FloatWorker();
    }

    private final class FloatWorker extends MatrixWorker {
        private final float[][] masses = new float[BLOCK][length];
        private final float[][] costs = new float[BLOCK][];
        private final FloatColumnSums sums = new FloatColumnSums(length, unit, ops);
        private final float[] laneSums = new float[VectorOps.PAD];

        FloatWorker() {
            super(exponents.length, TOTAL_RANGE, tiles);
        }

        @Override
        void find(int[] points, int at, int count, int from, int to, boolean keepCosts) {
            rows.find(points, at, count, from, to, masses, costs);
        }

        @Override
        double exp(int r, int from, int to) {
            return ops.exp(costs[r], scale, exponents, (float) shifts[r], from, to, masses[r], laneSums);
        }

        @Override
        double largest(int r, int from, int to) {
            return ops.largest(costs[r], scale, exponents, from, to);
        }

        @Override
        double massTimesCost(int r) {
            throw new UnsupportedOperationException("the transport cost is summed in double precision");
        }

        @Override
        double rounded(double shift) {
            return (float) shift;
        }

        @Override
        double base() {
            return base;
        }

        @Override
        public void add(double[] given, int count) {
            sums.add(masses, given, totals, count, runs, runsEnd);
        }

        @Override
        public void drain(double[][] into) {
            sums.drain(into[other], rows.size, j -> corrections[j]);
        }
    }
}
