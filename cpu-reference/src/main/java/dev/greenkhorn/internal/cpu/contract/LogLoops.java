package dev.greenkhorn.internal.cpu.contract;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import java.util.Arrays;

/**
 * The inner loops that only a contraction needs, in plain Java. Logarithms are in base 2, and arrays are padded as for
 * {@link VectorOps}. The last three loops work on a <em>group</em> of {@link #lanes} columns, which is stored by rows.
 */
sealed class LogLoops permits VectorLogLoops {
    /** Covers the rounding of two single-precision depths and of their sum, with room to spare. */
    static final float ROUNDING = 1 + 0x1p-20f;

    static LogLoops of(VectorOps ops) {
        return ops.isVector() ? VectorLogLoops.create() : new LogLoops();
    }

    /** The columns of a group. It divides {@link VectorOps#PAD}. */
    int lanes() {
        return 4;
    }

    /**
     * Writes log₂(values[j]/2^bias) + shifts[j] + shift to out[at + j], and returns whether any value is at most the
     * floor. The result for such a value means nothing.
     */
    boolean log(double[] values, int count, int bias, double[] shifts, double shift, double floor, double[] out,
            int at) {
        boolean low = false;
        double scale = Math.scalb(1.0, -bias);
        for (int j = 0; j < count; j++) {
            low |= values[j] <= floor;
            out[at + j] = Math.log(values[j] * scale) * VectorOps.LOG2_E + shifts[j] + shift;
        }
        return low;
    }

    /** Adds a term to the values, and raises each peak to at least its value. */
    void raise(double[] values, double term, int count, double[] peaks) {
        for (int j = 0; j < count; j++) {
            values[j] += term;
            peaks[j] = values[j] > peaks[j] ? values[j] : peaks[j];
        }
    }

    /**
     * Lists each k at which, in some column, row[k] + group[k] is within a margin of that column's least such sum.
     * Returns how many there are. No depth is negative, so the sums have a small relative error.
     */
    int select(float[] row, float[] group, int depth, float margin, int[] chosen) {
        float[] limits = new float[lanes()];
        for (int lane = 0; lane < limits.length; lane++) {
            float least = Float.POSITIVE_INFINITY;
            for (int k = 0; k < depth; k++) {
                float sum = row[k] + group[k * limits.length + lane];
                least = sum < least ? sum : least;
            }
            limits[lane] = least * ROUNDING + margin;
        }
        int count = 0;
        for (int k = 0; k < depth; k++) {
            boolean near = false;
            for (int lane = 0; lane < limits.length; lane++) {
                near |= row[k] + group[k * limits.length + lane] <= limits[lane];
            }
            chosen[count] = k;
            count += near ? 1 : 0;
        }
        return count;
    }

    /**
     * Writes row[k] + group[k] for each chosen k, less each column's peak. The peak of a column that is all −∞ is the
     * least finite number.
     */
    void gather(double[] row, double[] group, int[] chosen, int count, double[] terms, double[] peaks) {
        int lanes = lanes();
        for (int lane = 0; lane < lanes; lane++) {
            double peak = -Double.MAX_VALUE;
            for (int c = 0; c < count; c++) {
                double term = row[chosen[c]] + group[chosen[c] * lanes + lane];
                terms[c * lanes + lane] = term;
                peak = term > peak ? term : peak;
            }
            for (int c = 0; c < count; c++) {
                terms[c * lanes + lane] -= peak;
            }
            peaks[lane] = peak;
        }
    }

    /** Sums each column of the first {@code count} rows of a group. */
    void total(double[] terms, int count, double[] sums) {
        int lanes = lanes();
        Arrays.fill(sums, 0, lanes, 0);
        for (int c = 0; c < count; c++) {
            for (int lane = 0; lane < lanes; lane++) {
                sums[lane] += terms[c * lanes + lane];
            }
        }
    }
}
