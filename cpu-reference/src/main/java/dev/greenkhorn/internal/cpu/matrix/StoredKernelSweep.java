package dev.greenkhorn.internal.cpu.matrix;

import dev.greenkhorn.internal.cpu.simd.FloatOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import java.util.Arrays;

/**
 * Two marginals, from a stored kernel in single precision, so that a pass takes no exp. The kernel holds the plan at
 * some earlier potentials, and is computed again when they have moved far. Each exponent is found in double
 * precision, so the entries that matter keep their digits however large their costs. Masses must be positive.
 */
public final class StoredKernelSweep implements Sweep {
    /** A larger kernel leaves the cache, and then saves no time if the cost is cheap to compute (SolveBenchmark). */
    public static final double MAX_ENTRIES = 3e6;

    /** How far, in base 2, a potential may move. An entry clamped to 2⁻¹⁰⁰ then adds under 1e-20 of a row. */
    private static final double MAX_DRIFT = 16;
    private static final double FLOOR = 1e-13;
    /** A row's sum moves to double precision after this many columns, which keeps its rounding near 1e-7. */
    private static final int COLUMNS_PER_SUM = 1024;

    private final CostRows rows;
    private final VectorOps ops;
    private final FloatOps floats;
    private final int other;
    private final double unit;
    private final int length;
    private final float[][] kernel;
    /** The base-2 exponent that was taken out of each row, and the kernel's version in which that was. */
    private final double[] rowMaxima;
    private final long[] versions;
    private final double[] exponents;
    private final float[] factors;
    private long version;
    private double scale;
    private double base;

    /** The kernel is kept in a table of padded rows. The loops must have {@link VectorOps#floats}. */
    public StoredKernelSweep(CostRows rows, float[][] table, int axis, double unit, VectorOps ops) {
        this.rows = rows;
        this.ops = ops;
        this.other = 1 - axis;
        this.unit = unit;
        floats = ops.floats().orElseThrow();
        length = VectorOps.padded(rows.size);
        kernel = table;
        rowMaxima = new double[table.length];
        versions = new long[table.length];
        exponents = new double[length];
        factors = new float[length];
        Arrays.fill(exponents, Double.NEGATIVE_INFINITY);
    }

    @Override
    public void load(double[][] logScales, double eta) {
        double[] given = logScales[other];
        base = FloatSweep.base(given);
        double slope = rows.weight / eta * VectorOps.LOG2_E;
        boolean stale = version == 0 || slope != scale;
        for (int j = 0; j < given.length; j++) {
            stale |= Math.abs(given[j] * VectorOps.LOG2_E - base - exponents[j]) > MAX_DRIFT;
        }
        if (stale) {
            version++;
            rows.expect(kernel.length);
        }
        scale = slope;
        for (int j = 0; j < given.length; j++) {
            double exponent = given[j] * VectorOps.LOG2_E - base;
            exponents[j] = stale ? exponent : exponents[j];
            factors[j] = (float) Math.exp((exponent - exponents[j]) / VectorOps.LOG2_E);
        }
    }

    @Override
    public double floor(double size) {
        return FLOOR * Math.max(size, unit);
    }

    @Override
    public Worker worker() {
        return new KernelWorker();
    }

    /** Writes how far each entry's exponent lies below the largest. */
    private static void depths(double[] cost, double scale, double[] exponents, double largest, float[] out) {
        for (int j = 0; j < out.length; j++) {
            out[j] = (float) (scale * cost[j] - exponents[j] + largest);
        }
    }

    private final class KernelWorker implements Worker {
        private final double[][] scratch = new double[BLOCK][length];
        private final double[][] costs = new double[BLOCK][];
        private final float[][] block = new float[BLOCK][];
        private final double[] totals = new double[BLOCK];
        private final float[] laneSums = new float[BLOCK * VectorOps.PAD];
        private final float[] depths = new float[length];
        private final float[] zeros = new float[length];
        private final FloatColumnSums sums = new FloatColumnSums(length, unit, floats);
        private final int[] whole = {0, length};

        @Override
        public void compute(int[] points, int at, int count, double[] logMasses, double[] meanCosts) {
            boolean found = false;
            for (int r = 0; r < BLOCK; r++) {
                int row = points[at + Math.min(r, count - 1)];
                if (versions[row] != version) {
                    if (!found) {
                        rows.find(points, at, count, 0, length, scratch, costs);
                        found = true;
                    }
                    refresh(row, costs[r]);
                }
                block[r] = kernel[row];
            }
            Arrays.fill(totals, 0);
            for (int from = 0; from < length; from += COLUMNS_PER_SUM) {
                floats.dotFour(block, factors, from, Math.min(length, from + COLUMNS_PER_SUM), totals, laneSums);
            }
            for (int r = 0; r < count; r++) {
                logMasses[r] = Math.log(totals[r]) + (base + rowMaxima[points[at + r]]) / VectorOps.LOG2_E;
            }
        }

        private void refresh(int row, double[] cost) {
            versions[row] = version;
            rowMaxima[row] = ops.largest(cost, scale, exponents, 0, length);
            depths(cost, scale, exponents, Double.isFinite(rowMaxima[row]) ? rowMaxima[row] : 0, depths);
            floats.exp(depths, 1, zeros, 0, 0, length, kernel[row], laneSums);
        }

        @Override
        public void add(double[] masses, int count) {
            sums.add(block, masses, totals, count, whole, whole.length);
        }

        @Override
        public void drain(double[][] into) {
            sums.drain(into[other], rows.size, j -> factors[j]);
        }
    }
}
