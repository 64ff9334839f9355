package dev.greenkhorn.internal.cpu.simd;

import static dev.greenkhorn.internal.cpu.simd.DoubleVectorOps.SPECIES;
import static dev.greenkhorn.internal.cpu.simd.DoubleVectorOps.STEP;
import static jdk.incubator.vector.DoubleVector.broadcast;

import dev.greenkhorn.internal.geometry.ground.Power;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;

/**
 * Powers for {@link DoubleVectorOps}, as 2^(q·log₂ x). The Vector API has its own, but that rounds differently once
 * the JVM has compiled it, so a solve would not repeat exactly. The relative error is a few times |log₂ x^q|·2⁻⁵³.
 */
final class VectorPowers {
    private static final double LN_2 = Math.log(2);
    /** Adding this rounds a small double to a whole number, which is then in the lowest bits. */
    private static final double ROUND = 0x1.8p52;
    private static final long ROUND_BITS = Double.doubleToLongBits(ROUND);
    private static final long ONE_BITS = Double.doubleToLongBits(1);
    private static final long ROOT_HALF_BITS = Double.doubleToLongBits(Math.sqrt(0.5));
    private static final int FRACTION_BITS = 52;
    /** Subnormal numbers are multiplied by 2 to this power, so that they have an exponent. */
    private static final int LIFT = 60;
    /** 2 to this power overflows, and its inverse vanishes. */
    private static final double BEYOND = 1100;

    private VectorPowers() {}

    /** Raises numbers from 0 to +∞ to a positive power, in place. */
    static void raise(double[] values, double exponent, int from, int to) {
        if (Power.isProduct(exponent)) {
            multiply(values, (int) exponent, exponent != (int) exponent, from, to);
        } else {
            logarithms(values, from, to);
            exponentials(values, exponent, from, to);
        }
    }

    private static void multiply(double[] values, int factors, boolean withRoot, int from, int to) {
        for (int j = from; j < to; j += STEP) {
            DoubleVector x = DoubleVector.fromArray(SPECIES, values, j);
            (withRoot ? x.sqrt() : broadcast(SPECIES, 1)).intoArray(values, j);
            for (int k = 0; k < factors; k++) {
                DoubleVector.fromArray(SPECIES, values, j).mul(x).intoArray(values, j);
            }
        }
    }

    /** log₂ x = e + 2·atanh((m − 1)/(m + 1)) / ln 2, where x = m·2^e and m is within a factor of √2 of 1. */
    private static void logarithms(double[] values, int from, int to) {
        for (int j = from; j < to; j += STEP) {
            DoubleVector x = DoubleVector.fromArray(SPECIES, values, j);
            VectorMask<Double> tiny = x.lt(Double.MIN_NORMAL);
            LongVector bits = x.blend(x.mul(1L << LIFT), tiny).reinterpretAsLongs();
            LongVector e = bits.sub(ROOT_HALF_BITS).lanewise(VectorOperators.ASHR, FRACTION_BITS);
            DoubleVector m = bits.sub(e.lanewise(VectorOperators.LSHL, FRACTION_BITS)).reinterpretAsDoubles();
            DoubleVector whole = e.add(ROUND_BITS).reinterpretAsDoubles().sub(ROUND);
            DoubleVector z = m.sub(1).div(m.add(1));
            DoubleVector s = z.mul(z);
            s.mul(1.0 / 19).add(1.0 / 17)
                    .fma(s, broadcast(SPECIES, 1.0 / 15))
                    .fma(s, broadcast(SPECIES, 1.0 / 13))
                    .fma(s, broadcast(SPECIES, 1.0 / 11))
                    .fma(s, broadcast(SPECIES, 1.0 / 9))
                    .fma(s, broadcast(SPECIES, 1.0 / 7))
                    .fma(s, broadcast(SPECIES, 1.0 / 5))
                    .fma(s, broadcast(SPECIES, 1.0 / 3))
                    .fma(s, broadcast(SPECIES, 1))
                    .fma(z.mul(2 / LN_2), whole.blend(whole.sub(LIFT), tiny))
                    .blend(Double.NEGATIVE_INFINITY, x.eq(0))
                    .blend(Double.POSITIVE_INFINITY, x.eq(Double.POSITIVE_INFINITY)).intoArray(values, j);
        }
    }

    /** 2^(q·t) by Taylor's series. The whole part is applied in two halves, so that it can overflow or vanish. */
    private static void exponentials(double[] values, double exponent, int from, int to) {
        for (int j = from; j < to; j += STEP) {
            DoubleVector given = DoubleVector.fromArray(SPECIES, values, j).mul(exponent);
            DoubleVector t = given.blend(-BEYOND, given.lt(-BEYOND))
                    .blend(BEYOND, given.compare(VectorOperators.GT, BEYOND));
            DoubleVector whole = t.add(ROUND);
            DoubleVector r = t.sub(whole.sub(ROUND)).mul(LN_2);
            LongVector e = whole.reinterpretAsLongs().sub(ROUND_BITS);
            LongVector half = e.lanewise(VectorOperators.ASHR, 1);
            r.mul(1.0 / 479001600).add(1.0 / 39916800)
                    .fma(r, broadcast(SPECIES, 1.0 / 3628800))
                    .fma(r, broadcast(SPECIES, 1.0 / 362880))
                    .fma(r, broadcast(SPECIES, 1.0 / 40320))
                    .fma(r, broadcast(SPECIES, 1.0 / 5040))
                    .fma(r, broadcast(SPECIES, 1.0 / 720))
                    .fma(r, broadcast(SPECIES, 1.0 / 120))
                    .fma(r, broadcast(SPECIES, 1.0 / 24))
                    .fma(r, broadcast(SPECIES, 1.0 / 6))
                    .fma(r, broadcast(SPECIES, 1.0 / 2))
                    .fma(r, broadcast(SPECIES, 1))
                    .fma(r, broadcast(SPECIES, 1))
                    .mul(half.lanewise(VectorOperators.LSHL, FRACTION_BITS).add(ONE_BITS).reinterpretAsDoubles())
                    .mul(e.sub(half).lanewise(VectorOperators.LSHL, FRACTION_BITS).add(ONE_BITS).reinterpretAsDoubles())
                    .intoArray(values, j);
        }
    }
}
