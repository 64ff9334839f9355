package dev.greenkhorn.internal.cpu.simd;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** {@link PolynomialOps} on the Vector API. Each loop keeps eight sums in registers, so that no multiply-add waits. */
final class VectorPolynomials extends PolynomialOps {
    private static final VectorSpecies<Double> SPECIES = DoubleVectorOps.SPECIES;
    private static final int STEP = SPECIES.length();

    private VectorPolynomials() {}

    /** Its type is the parent's, so that a JVM without the Vector API does not load this class to verify a caller. */
    static PolynomialOps create() {
        return new VectorPolynomials();
    }

    @Override
    public int width(int count) {
        return (count + STEP - 1) / STEP * STEP;
    }

    @Override
    public void horner(double[] coefficients, int at, int count, double[] inner, double[] outer, double[] values,
            double[] scratch) {
        for (int i = 0; i < BLOCK; i += 8 * STEP) {
            lines(coefficients, at, count, inner, i, scratch);
        }
        for (int i = 0; i < BLOCK; i += STEP) {
            fromArray(SPECIES, values, i).fma(fromArray(SPECIES, outer, i), fromArray(SPECIES, scratch, i))
                    .intoArray(values, i);
        }
    }

    private static void lines(double[] coefficients, int at, int count, double[] ratios, int i, double[] out) {
        DoubleVector q0 = fromArray(SPECIES, ratios, i);
        DoubleVector q1 = fromArray(SPECIES, ratios, i + STEP);
        DoubleVector q2 = fromArray(SPECIES, ratios, i + 2 * STEP);
        DoubleVector q3 = fromArray(SPECIES, ratios, i + 3 * STEP);
        DoubleVector q4 = fromArray(SPECIES, ratios, i + 4 * STEP);
        DoubleVector q5 = fromArray(SPECIES, ratios, i + 5 * STEP);
        DoubleVector q6 = fromArray(SPECIES, ratios, i + 6 * STEP);
        DoubleVector q7 = fromArray(SPECIES, ratios, i + 7 * STEP);
        DoubleVector s0 = broadcast(SPECIES, coefficients[at + count - 1]);
        DoubleVector s1 = s0;
        DoubleVector s2 = s0;
        DoubleVector s3 = s0;
        DoubleVector s4 = s0;
        DoubleVector s5 = s0;
        DoubleVector s6 = s0;
        DoubleVector s7 = s0;
        for (int c = at + count - 2; c >= at; c--) {
            DoubleVector coefficient = broadcast(SPECIES, coefficients[c]);
            s0 = s0.fma(q0, coefficient);
            s1 = s1.fma(q1, coefficient);
            s2 = s2.fma(q2, coefficient);
            s3 = s3.fma(q3, coefficient);
            s4 = s4.fma(q4, coefficient);
            s5 = s5.fma(q5, coefficient);
            s6 = s6.fma(q6, coefficient);
            s7 = s7.fma(q7, coefficient);
        }
        s0.intoArray(out, i);
        s1.intoArray(out, i + STEP);
        s2.intoArray(out, i + 2 * STEP);
        s3.intoArray(out, i + 3 * STEP);
        s4.intoArray(out, i + 4 * STEP);
        s5.intoArray(out, i + 5 * STEP);
        s6.intoArray(out, i + 6 * STEP);
        s7.intoArray(out, i + 7 * STEP);
    }

    @Override
    public void multiply(double[] a, double[] b, double[] out) {
        for (int i = 0; i < BLOCK; i += STEP) {
            fromArray(SPECIES, a, i).mul(fromArray(SPECIES, b, i)).intoArray(out, i);
        }
    }

    @Override
    public void accumulate(double[][] rows, double[] powers, int width, double[] moments, int at) {
        int c = 0;
        for (; c + 2 * STEP <= width; c += 2 * STEP) {
            twoVectors(rows, powers, c, width, moments, at + c);
        }
        if (c < width) {
            oneVector(rows, powers, c, width, moments, at + c);
        }
    }

    private static void twoVectors(double[][] rows, double[] powers, int column, int width, double[] moments, int at) {
        double[] a = rows[0];
        double[] b = rows[1];
        double[] c = rows[2];
        double[] d = rows[3];
        DoubleVector a0 = fromArray(SPECIES, moments, at);
        DoubleVector a1 = fromArray(SPECIES, moments, at + STEP);
        DoubleVector b0 = fromArray(SPECIES, moments, at + width);
        DoubleVector b1 = fromArray(SPECIES, moments, at + width + STEP);
        DoubleVector c0 = fromArray(SPECIES, moments, at + 2 * width);
        DoubleVector c1 = fromArray(SPECIES, moments, at + 2 * width + STEP);
        DoubleVector d0 = fromArray(SPECIES, moments, at + 3 * width);
        DoubleVector d1 = fromArray(SPECIES, moments, at + 3 * width + STEP);
        for (int i = 0; i < BLOCK; i++) {
            DoubleVector low = fromArray(SPECIES, powers, i * width + column);
            DoubleVector high = fromArray(SPECIES, powers, i * width + column + STEP);
            DoubleVector x = broadcast(SPECIES, a[i]);
            a0 = low.fma(x, a0);
            a1 = high.fma(x, a1);
            x = broadcast(SPECIES, b[i]);
            b0 = low.fma(x, b0);
            b1 = high.fma(x, b1);
            x = broadcast(SPECIES, c[i]);
            c0 = low.fma(x, c0);
            c1 = high.fma(x, c1);
            x = broadcast(SPECIES, d[i]);
            d0 = low.fma(x, d0);
            d1 = high.fma(x, d1);
        }
        a0.intoArray(moments, at);
        a1.intoArray(moments, at + STEP);
        b0.intoArray(moments, at + width);
        b1.intoArray(moments, at + width + STEP);
        c0.intoArray(moments, at + 2 * width);
        c1.intoArray(moments, at + 2 * width + STEP);
        d0.intoArray(moments, at + 3 * width);
        d1.intoArray(moments, at + 3 * width + STEP);
    }

    private static void oneVector(double[][] rows, double[] powers, int column, int width, double[] moments, int at) {
        double[] a = rows[0];
        double[] b = rows[1];
        double[] c = rows[2];
        double[] d = rows[3];
        DoubleVector a0 = fromArray(SPECIES, moments, at);
        DoubleVector b0 = fromArray(SPECIES, moments, at + width);
        DoubleVector c0 = fromArray(SPECIES, moments, at + 2 * width);
        DoubleVector d0 = fromArray(SPECIES, moments, at + 3 * width);
        for (int i = 0; i < BLOCK; i++) {
            DoubleVector power = fromArray(SPECIES, powers, i * width + column);
            a0 = power.fma(broadcast(SPECIES, a[i]), a0);
            b0 = power.fma(broadcast(SPECIES, b[i]), b0);
            c0 = power.fma(broadcast(SPECIES, c[i]), c0);
            d0 = power.fma(broadcast(SPECIES, d[i]), d0);
        }
        a0.intoArray(moments, at);
        b0.intoArray(moments, at + width);
        c0.intoArray(moments, at + 2 * width);
        d0.intoArray(moments, at + 3 * width);
    }
}
