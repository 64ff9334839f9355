package dev.greenkhorn.internal.cpu.matrix;

import dev.greenkhorn.internal.cpu.simd.FloatOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Column sums of rows in single precision, moved to double precision before their rounding grows. */
final class FloatColumnSums {
    /** Sums start here and not at 0, to avoid subnormal numbers, which are very slow on some processors. */
    private static final float ZERO = 1e-32f;
    /** The sums move to double precision after this many blocks, which keeps their rounding near 1e-7. */
    private static final int BLOCKS_PER_FLUSH = 32;

    private final FloatOps ops;
    private final double unit;
    private final float[] recent;
    private final double[] sums;
    private final float[] scales = new float[Sweep.BLOCK];
    private int blocks;

    /** The masses that are added should total about {@code unit}. */
    FloatColumnSums(int length, double unit, FloatOps ops) {
        this.ops = ops;
        this.unit = unit;
        recent = new float[length];
        sums = new double[length];
        Arrays.fill(recent, ZERO);
    }

    /** Adds some runs of a block of rows, each scaled from its total to its mass. */
    void add(float[][] rows, double[] masses, double[] totals, int count, int[] runs, int runsEnd) {
        for (int r = 0; r < Sweep.BLOCK; r++) {
            double factor = r < count ? masses[r] / unit / totals[r] : 0;
            scales[r] = factor < ZERO ? 0 : (float) factor;
        }
        for (int run = 0; run < runsEnd; run += 2) {
            ops.addFour(recent, scales, rows, runs[run], runs[run + 1]);
        }
        blocks++;
        if (blocks == BLOCKS_PER_FLUSH) {
            flush();
        }
    }

    /** Adds the sums, each times its column's factor, and starts again from zero. */
    void drain(double[] into, int size, IntToDoubleFunction factors) {
        flush();
        for (int j = 0; j < size; j++) {
            into[j] += sums[j] * factors.applyAsDouble(j) * unit;
        }
        Arrays.fill(sums, 0);
    }

    private void flush() {
        for (int j = 0; j < sums.length; j++) {
            sums[j] += recent[j];
            recent[j] = ZERO;
        }
        blocks = 0;
    }
}
