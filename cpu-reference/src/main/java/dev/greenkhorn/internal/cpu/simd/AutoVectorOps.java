package dev.greenkhorn.internal.cpu.simd;

import java.util.Arrays;
import java.util.Optional;

/**
 * The inner loops for a JVM without the Vector API, in the plain Java that HotSpot's optimising compiler vectorises.
 *
 * <p>It does so only for a short loop body with no branch, no call and no running sum, in which every array has the
 * same index. So each stage is a loop of its own. None uses {@link Math#fma}, which is very slow on a processor that
 * lacks it.
 */
public final class AutoVectorOps extends ScalarOps {
    /** Adding this and subtracting it again rounds a double to an integer. */
    private static final double ROUND = 0x1.8p52;
    /** One step of a double's exponent, when its bits are read as an integer. */
    private static final double OCTAVE = 0x1p52;
    private static final long ONE = Double.doubleToLongBits(1);
    private static final double UNIT = 1.4142135623730951 * OCTAVE;
    /** A value below this came from an exponent that was clamped. */
    private static final double CLAMPED = Math.scalb(1.0, 1 - LIMIT);

    @Override
    public String name() {
        return "auto-vectorised";
    }

    @Override
    public Optional<FloatOps> floats() {
        return Optional.of(new FloatAutoVectorOps());
    }

    @Override
    public void differences(CostLoops loops, PaddedCloud x, int i, PaddedCloud y, int from, int to, double[] out) {
        if (loops.terms() != CostLoops.Terms.SQUARES && loops.terms() != CostLoops.Terms.ABSOLUTE_VALUES) {
            super.differences(loops, x, i, y, from, to, out);
            return;
        }
        boolean squares = loops.terms() == CostLoops.Terms.SQUARES;
        double[][] axes = y.axes();
        double[] own = x.values;
        int stride = x.stride;
        int d = 0;
        if (squares) {
            squares3d(own[i], own[stride + i], own[2 * stride + i], axes, from, to, out);
            d = PaddedCloud.MIN_DIMENSION;
        } else {
            Arrays.fill(out, from, to, 0);
        }
        for (; d < x.dimension; d += 2) {
            double second = d + 1 < x.dimension ? own[(d + 1) * stride + i] : 0;
            if (squares) {
                addSquares(own[d * stride + i], second, axes[d], axes[d + 1], from, to, out);
            } else {
                addGaps(own[d * stride + i], second, axes[d], axes[d + 1], from, to, out);
            }
        }
    }

    private static void squares3d(double x0, double x1, double x2, double[][] axes, int from, int to, double[] out) {
        double[] y0 = axes[0];
        double[] y1 = axes[1];
        double[] y2 = axes[2];
        for (int j = from; j < to; j++) {
            double d0 = y0[j] - x0;
            double d1 = y1[j] - x1;
            double d2 = y2[j] - x2;
            out[j] = d0 * d0 + d1 * d1 + d2 * d2;
        }
    }

    private static void addSquares(double x0, double x1, double[] y0, double[] y1, int from, int to, double[] out) {
        for (int j = from; j < to; j++) {
            double d0 = y0[j] - x0;
            double d1 = y1[j] - x1;
            out[j] += d0 * d0 + d1 * d1;
        }
    }

    private static void addGaps(double x0, double x1, double[] y0, double[] y1, int from, int to, double[] out) {
        for (int j = from; j < to; j++) {
            out[j] += Math.abs(y0[j] - x0) + Math.abs(y1[j] - x1);
        }
    }

    @Override
    public void finish(CostLoops loops, double[] sums, int from, int to) {
        if (loops.finish() != CostLoops.Finish.ROOT) {
            super.finish(loops, sums, from, to);
            return;
        }
        for (int j = from; j < to; j++) {
            sums[j] = Math.sqrt(sums[j]);
        }
    }

    @Override
    public double exp(double[] cost, double scale, double[] u, double shift, int from, int to, double[] out,
            double[] laneSums) {
        exponents(cost, scale, u, shift, from, to, out);
        bitsOfPowers(out, from, to);
        return fromBits(out, from, to);
    }

    private static void exponents(double[] cost, double scale, double[] u, double shift, int from, int to,
            double[] out) {
        for (int j = from; j < to; j++) {
            out[j] = Math.min(Math.max(u[j] - scale * cost[j] + shift, -LIMIT), LIMIT);
        }
    }

    /**
     * Replaces each t = n + g, with n an integer and g in [0, 1], by (n + 2ᵍ − 1)·2⁵². That integer is the bits of 2ᵗ
     * less those of 1 (Schraudolph, "A Fast, Compact Approximation of the Exponential Function", 1999). It is rounded
     * as t itself was. The polynomial is that of {@link DoubleVectorOps}.
     */
    private static void bitsOfPowers(double[] out, int from, int to) {
        for (int j = from; j < to; j++) {
            double t = out[j];
            double n = t - 0.5 + ROUND - ROUND;
            double f = t - n - 0.5;
            double z = f * f;
            double even = (((7.072585949269223e-09 * UNIT * z + 1.321544258792169e-06 * UNIT) * z
                    + 0.0001540353044173605 * UNIT) * z + 0.009618129107606888 * UNIT) * z + 0.24022650695910097 * UNIT;
            double odd = (((1.0208690299958306e-07 * UNIT * z + 1.5252657260200837e-05 * UNIT) * z
                    + 0.0013333558230164974 * UNIT) * z + 0.05550410866444772 * UNIT) * z + 0.69314718055995 * UNIT;
            out[j] = n * OCTAVE + (even * z + odd * f + (UNIT - OCTAVE));
        }
    }

    /** Turns those integers into the powers, and returns their sum. Java 17 cannot vectorise this stage. */
    private static double fromBits(double[] out, int from, int to) {
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        for (int j = from; j < to; j += 4) {
            double e0 = Double.longBitsToDouble((long) out[j] + ONE);
            double e1 = Double.longBitsToDouble((long) out[j + 1] + ONE);
            double e2 = Double.longBitsToDouble((long) out[j + 2] + ONE);
            double e3 = Double.longBitsToDouble((long) out[j + 3] + ONE);
            out[j] = e0;
            out[j + 1] = e1;
            out[j + 2] = e2;
            out[j + 3] = e3;
            s0 += e0;
            s1 += e1;
            s2 += e2;
            s3 += e3;
        }
        return (s0 + s1) + (s2 + s3);
    }

    @Override
    public double massTimesCost(double[] mass, double[] cost, int from, int to, double[] laneSums) {
        double sum = 0;
        for (int j = from; j < to; j++) {
            sum += mass[j] < CLAMPED ? 0 : mass[j] * cost[j];
        }
        return sum;
    }

    @Override
    public void addFour(double[] sums, double[] scales, double[][] rows, int from, int to) {
        double s0 = scales[0];
        double s1 = scales[1];
        double s2 = scales[2];
        double s3 = scales[3];
        double[] r0 = rows[0];
        double[] r1 = rows[1];
        double[] r2 = rows[2];
        double[] r3 = rows[3];
        for (int j = from; j < to; j++) {
            sums[j] = sums[j] + s0 * r0[j] + s1 * r1[j] + s2 * r2[j] + s3 * r3[j];
        }
    }
}
