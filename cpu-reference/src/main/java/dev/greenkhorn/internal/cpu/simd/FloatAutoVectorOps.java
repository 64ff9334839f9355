package dev.greenkhorn.internal.cpu.simd;

import java.util.Arrays;

/** The single-precision loops for a JVM without the Vector API, written as {@link AutoVectorOps} explains. */
final class FloatAutoVectorOps implements FloatOps {
    /** The exponential is taken of a sixteenth of the exponent, and then squared four times. */
    private static final double STEP = Math.log(2) / 16;
    /** The numerator of the [5/5] Padé approximant of eˣ, in powers of the exponent in base 2. */
    private static final float P1 = (float) (STEP / 2);
    private static final float P2 = (float) (Math.pow(STEP, 2) / 9);
    private static final float P3 = (float) (Math.pow(STEP, 3) / 72);
    private static final float P4 = (float) (Math.pow(STEP, 4) / 1008);
    private static final float P5 = (float) (Math.pow(STEP, 5) / 30240);

    @Override
    public void squares3d(FloatCloud x, int i, FloatCloud y, int from, int to, float[] out) {
        float x0 = x.values[i];
        float x1 = x.values[x.stride + i];
        float x2 = x.values[2 * x.stride + i];
        float[][] axes = y.axes();
        float[] y0 = axes[0];
        float[] y1 = axes[1];
        float[] y2 = axes[2];
        for (int j = from; j < to; j++) {
            float d0 = y0[j] - x0;
            float d1 = y1[j] - x1;
            float d2 = y2[j] - x2;
            out[j] = d0 * d0 + d1 * d1 + d2 * d2;
        }
    }

    @Override
    public void fourSquares(float[] own, FloatCloud y, int from, int to, float[][] out) {
        float[][] axes = y.axes();
        for (int r = 0; r < 4; r++) {
            Arrays.fill(out[r], from, to, 0);
            for (int d = 0; d < y.dimension; d += 2) {
                float second = d + 1 < y.dimension ? own[4 * (d + 1) + r] : 0;
                addSquares(own[4 * d + r], second, axes[d], axes[d + 1], from, to, out[r]);
            }
        }
    }

    private static void addSquares(float x0, float x1, float[] y0, float[] y1, int from, int to, float[] out) {
        for (int j = from; j < to; j++) {
            float d0 = y0[j] - x0;
            float d1 = y1[j] - x1;
            out[j] += d0 * d0 + d1 * d1;
        }
    }

    @Override
    public void root(float[] sums, int from, int to) {
        for (int j = from; j < to; j++) {
            sums[j] = (float) Math.sqrt(sums[j]);
        }
    }

    @Override
    public double exp(float[] cost, float scale, float[] u, float shift, int from, int to, float[] out,
            float[] laneSums) {
        exponents(cost, scale, u, shift, from, to, out);
        powers(out, from, to);
        return sum(out, from, to);
    }

    private static void exponents(float[] cost, float scale, float[] u, float shift, int from, int to, float[] out) {
        for (int j = from; j < to; j++) {
            out[j] = Math.min(Math.max(u[j] - scale * cost[j] + shift, -LIMIT), LIMIT);
        }
    }

    /**
     * Replaces each t by 2ᵗ. Java 17 vectorises no access to the bits of a float, so this takes arithmetic alone. The
     * relative error is under 5e-6 for |t| ≤ 30, about what rounding the terms of such an exponent causes. It grows to
     * 3e-2 at the limit, where an entry no longer counts.
     */
    private static void powers(float[] out, int from, int to) {
        for (int j = from; j < to; j++) {
            float t = out[j];
            float z = t * t;
            float even = (P4 * z + P2) * z;
            float odd = ((P5 * z + P3) * z + P1) * t;
            float power = (even + odd + 1) / (even - odd + 1);
            power *= power;
            power *= power;
            power *= power;
            out[j] = power * power;
        }
    }

    /** Sums in pairs, and moves to double precision after eight values. */
    private static double sum(float[] values, int from, int to) {
        double sum = 0;
        for (int j = from; j < to; j += 8) {
            sum += ((values[j] + values[j + 1]) + (values[j + 2] + values[j + 3]))
                    + ((values[j + 4] + values[j + 5]) + (values[j + 6] + values[j + 7]));
        }
        return sum;
    }

    @Override
    public float largest(float[] cost, float scale, float[] u, int from, int to) {
        float largest = Float.NEGATIVE_INFINITY;
        for (int j = from; j < to; j++) {
            float exponent = u[j] - scale * cost[j];
            largest = exponent > largest ? exponent : largest;
        }
        return largest;
    }

    @Override
    public void dotFour(float[][] rows, float[] vector, int from, int to, double[] totals, float[] laneSums) {
        for (int r = 0; r < 4; r++) {
            totals[r] += dot(rows[r], vector, from, to);
        }
    }

    private static double dot(float[] a, float[] b, int from, int to) {
        double sum = 0;
        for (int j = from; j < to; j += 8) {
            sum += ((a[j] * b[j] + a[j + 1] * b[j + 1]) + (a[j + 2] * b[j + 2] + a[j + 3] * b[j + 3]))
                    + ((a[j + 4] * b[j + 4] + a[j + 5] * b[j + 5]) + (a[j + 6] * b[j + 6] + a[j + 7] * b[j + 7]));
        }
        return sum;
    }

    @Override
    public void addFour(float[] sums, float[] scales, float[][] rows, int from, int to) {
        float s0 = scales[0];
        float s1 = scales[1];
        float s2 = scales[2];
        float s3 = scales[3];
        float[] r0 = rows[0];
        float[] r1 = rows[1];
        float[] r2 = rows[2];
        float[] r3 = rows[3];
        for (int j = from; j < to; j++) {
            sums[j] = sums[j] + s0 * r0[j] + s1 * r1[j] + s2 * r2[j] + s3 * r3[j];
        }
    }
}
