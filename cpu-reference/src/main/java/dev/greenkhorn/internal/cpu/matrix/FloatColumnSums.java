package dev.greenkhorn.internal.cpu.matrix;

import dev.greenkhorn.internal.cpu.simd.FloatVectorOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Column sums of rows in single precision, moved to double precision before their rounding grows. */
final class FloatColumnSums {
    /** Sums start here and not at 0, to keep clear of subnormal numbers, which some processors crawl on. */
    private static final float ZERO = 1e-32f;
    /** Blocks between moves: the rounding then stays near 1e-7. */
    private static final int BLOCKS_HELD = 32;

    private final double unit;
    private final float[] recent;
    private final double[] sums;
    private final float[] scales = new float[Sweep.BLOCK];
    private int held;

    /** The masses that are added should total about {@code unit}. */
    FloatColumnSums(int length, double unit) {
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
            FloatVectorOps.addFour(recent, scales, rows, runs[run], runs[run + 1]);
        }
        held++;
        if (held == BLOCKS_HELD) {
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
        held = 0;
    }
}
