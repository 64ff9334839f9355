package dev.greenkhorn.internal.cpu.matrix;

import dev.greenkhorn.internal.cpu.simd.FloatVectorOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import java.util.Arrays;

/**
 * Two marginals, from a stored kernel in single precision, so that a pass takes no exp. The kernel holds the plan at
 * some earlier potentials, and is computed again when they have moved far. Masses must be positive.
 */
public final class StoredKernelSweep implements Sweep {
    /** A larger kernel leaves the cache, and is then read no faster than it is computed (SolveBenchmark). */
    public static final double MAX_ENTRIES = 3e6;

    /** How far, in base 2, a potential may move. An entry clamped to 2⁻¹⁰⁰ then adds under 1e-20 of a row. */
    private static final double MAX_DRIFT = 16;
    private static final double FLOOR = 1e-13;

    private final FloatCostRows rows;
    private final int other;
    private final double unit;
    private final int length;
    private final float[][] kernel;
    /** The base-2 exponent that was taken out of each row, and the kernel's version in which that was. */
    private final float[] rowMaxima;
    private final long[] versions;
    private final float[] exponents;
    private final float[] factors;
    private long version;
    private float scale;
    private double base;

    public StoredKernelSweep(FloatCostRows rows, int count, int axis, double unit) {
        this.rows = rows;
        this.other = 1 - axis;
        this.unit = unit;
        length = VectorOps.padded(rows.size);
        kernel = new float[count][];
        rowMaxima = new float[count];
        versions = new long[count];
        exponents = new float[length];
        factors = new float[length];
        Arrays.fill(exponents, Float.NEGATIVE_INFINITY);
    }

    @Override
    public void load(double[][] logScales, double eta) {
        double[] given = logScales[other];
        base = FloatSweep.base(given);
        float slope = (float) (rows.weight / eta * VectorOps.LOG2_E);
        boolean stale = version == 0 || slope != scale;
        for (int j = 0; j < given.length; j++) {
            stale |= Math.abs(given[j] * VectorOps.LOG2_E - base - exponents[j]) > MAX_DRIFT;
        }
        version += stale ? 1 : 0;
        scale = slope;
        for (int j = 0; j < given.length; j++) {
            double exponent = given[j] * VectorOps.LOG2_E - base;
            exponents[j] = stale ? (float) exponent : exponents[j];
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

    private final class KernelWorker implements Worker {
        private final float[][] scratch = new float[BLOCK][length];
        private final float[][] costs = new float[BLOCK][];
        private final float[][] block = new float[BLOCK][];
        private final double[] totals = new double[BLOCK];
        private final float[] laneSums = new float[BLOCK * VectorOps.PAD];
        private final FloatColumnSums sums = new FloatColumnSums(length, unit);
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
            FloatVectorOps.dotFour(block, factors, totals, laneSums);
            for (int r = 0; r < count; r++) {
                logMasses[r] = Math.log(totals[r]) + (base + rowMaxima[points[at + r]]) / VectorOps.LOG2_E;
            }
        }

        private void refresh(int row, float[] cost) {
            kernel[row] = kernel[row] == null ? new float[length] : kernel[row];
            versions[row] = version;
            rowMaxima[row] = FloatVectorOps.largest(cost, scale, exponents, 0, length);
            float shift = Float.isFinite(rowMaxima[row]) ? -rowMaxima[row] : 0;
            FloatVectorOps.exp(cost, scale, exponents, shift, 0, length, kernel[row], laneSums);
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
