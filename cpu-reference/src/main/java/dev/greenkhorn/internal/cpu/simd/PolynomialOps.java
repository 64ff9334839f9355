package dev.greenkhorn.internal.cpu.simd;

import dev.greenkhorn.internal.engine.latent.PowerSums;
import java.util.Arrays;

/**
 * The inner loops of the latent grid's {@link PowerSums}, on a block of {@link #BLOCK} points. This class has them in
 * plain Java, in a form that the JIT can vectorise, and {@link VectorPolynomials} on the Vector API.
 */
public class PolynomialOps {
    /** The points of a block. */
    public static final int BLOCK = 64;
    /** The rows that {@link #accumulate} takes at once. */
    public static final int ROWS = 4;

    PolynomialOps() {}

    /** The loops that go with these. */
    public static PolynomialOps of(VectorOps ops) {
        return ops.isVector() ? VectorPolynomials.create() : new PolynomialOps();
    }

    /** The length of a row of {@code count} powers or moments. */
    public int width(int count) {
        return count;
    }

    /**
     * One step of Horner's rule in the outer ratio, over a whole line of coefficients in the inner one. At each point,
     * {@code values = values·outer + Σ_c coefficients[at + c]·innerᶜ}.
     *
     * @param scratch has room for a block
     */
    public void horner(double[] coefficients, int at, int count, double[] inner, double[] outer, double[] values,
            double[] scratch) {
        Arrays.fill(scratch, 0);
        int c = at + count - 1;
        for (; c - 3 >= at; c -= 4) {
            double c3 = coefficients[c];
            double c2 = coefficients[c - 1];
            double c1 = coefficients[c - 2];
            double c0 = coefficients[c - 3];
            for (int i = 0; i < BLOCK; i++) {
                scratch[i] = (((scratch[i] * inner[i] + c3) * inner[i] + c2) * inner[i] + c1) * inner[i] + c0;
            }
        }
        for (; c >= at; c--) {
            double coefficient = coefficients[c];
            for (int i = 0; i < BLOCK; i++) {
                scratch[i] = scratch[i] * inner[i] + coefficient;
            }
        }
        for (int i = 0; i < BLOCK; i++) {
            values[i] = values[i] * outer[i] + scratch[i];
        }
    }

    /** {@code out = a·b} at each point. {@code out} may be {@code a}. */
    public void multiply(double[] a, double[] b, double[] out) {
        for (int i = 0; i < BLOCK; i++) {
            out[i] = a[i] * b[i];
        }
    }

    /**
     * A matrix product: row r of the moments, from {@code at}, gains Σ_i rows[r][i] × row i of the powers. These
     * matrices are so narrow that the general product, which copies and pads them, takes a quarter longer or more.
     *
     * @param width the length of a row of each, from {@link #width}
     */
    public void accumulate(double[][] rows, double[] powers, int width, double[] moments, int at) {
        for (int c = 0; c < width; c++) {
            double s0 = 0;
            double s1 = 0;
            double s2 = 0;
            double s3 = 0;
            for (int i = 0; i < BLOCK; i++) {
                double power = powers[i * width + c];
                s0 += rows[0][i] * power;
                s1 += rows[1][i] * power;
                s2 += rows[2][i] * power;
                s3 += rows[3][i] * power;
            }
            moments[at + c] += s0;
            moments[at + width + c] += s1;
            moments[at + 2 * width + c] += s2;
            moments[at + 3 * width + c] += s3;
        }
    }
}
