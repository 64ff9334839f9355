package dev.greenkhorn.internal.cpu.contract;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** {@link LogLoops} on the Vector API. A row of a group is one vector of floats, or two of doubles. */
final class VectorLogLoops extends LogLoops {
    private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED.length() > VectorOps.PAD
            ? FloatVector.SPECIES_512 : FloatVector.SPECIES_PREFERRED;
    private static final VectorSpecies<Double> DOUBLES = FLOATS.withLanes(double.class);
    private static final int LANES = FLOATS.length();
    private static final int STEP = DOUBLES.length();
    /** A whole number in the low bits of this double is added to it. */
    private static final double WHOLE = 0x1p52;
    private static final long WHOLE_BITS = Double.doubleToLongBits(WHOLE);
    private static final long ROOT_HALF_BITS = Double.doubleToLongBits(Math.sqrt(0.5));
    private static final long ONE_BITS = Double.doubleToLongBits(1);

    private VectorLogLoops() {}

    /** Its type is the parent's, so that a JVM without the Vector API does not load this class to verify a caller. */
    static LogLoops create() {
        return new VectorLogLoops();
    }

    @Override
    int lanes() {
        return LANES;
    }

    /**
     * With a value 2ᵉ·m, and m within a factor of √2 of 1, the logarithm is e + 2·atanh((m − 1)/(m + 1))/ln 2. The
     * polynomial interpolates at Chebyshev nodes.
     */
    @Override
    boolean log(double[] values, int count, int bias, double[] shifts, double shift, double floor, double[] out,
            int at) {
        double offset = WHOLE + Double.MAX_EXPONENT + bias;
        for (int j = 0; j < count; j += STEP) {
            LongVector bits = fromArray(DOUBLES, values, j).reinterpretAsLongs().add(ONE_BITS - ROOT_HALF_BITS);
            DoubleVector e = bits.lanewise(VectorOperators.LSHR, 52).or(WHOLE_BITS).reinterpretAsDoubles().sub(offset);
            DoubleVector m = bits.and((1L << 52) - 1).add(ROOT_HALF_BITS).reinterpretAsDoubles();
            DoubleVector s = m.sub(1).div(m.add(1));
            DoubleVector z = s.mul(s);
            DoubleVector w = z.mul(z);
            DoubleVector even = w.fma(broadcast(DOUBLES, 0.22091288172814735), broadcast(DOUBLES, 0.32059853477492645))
                    .fma(w, broadcast(DOUBLES, 0.5770780163455145))
                    .fma(w, broadcast(DOUBLES, 2 * VectorOps.LOG2_E));
            w.fma(broadcast(DOUBLES, 0.21366107459216888), broadcast(DOUBLES, 0.26233436006605354))
                    .fma(w, broadcast(DOUBLES, 0.4121985858422017))
                    .fma(w, broadcast(DOUBLES, 0.9617966939259899))
                    .fma(z, even).fma(s, e).add(fromArray(DOUBLES, shifts, j).add(shift)).intoArray(out, at + j);
        }
        return anyAtMost(values, count, floor);
    }

    private static boolean anyAtMost(double[] values, int count, double floor) {
        for (int j = 0; j < count; j += STEP) {
            if (fromArray(DOUBLES, values, j).compare(VectorOperators.LE, floor).anyTrue()) {
                return true;
            }
        }
        return false;
    }

    @Override
    void raise(double[] values, double term, int count, double[] peaks) {
        for (int j = 0; j < count; j += STEP) {
            DoubleVector value = fromArray(DOUBLES, values, j).add(term);
            DoubleVector peak = fromArray(DOUBLES, peaks, j);
            value.intoArray(values, j);
            peak.blend(value, peak.lt(value)).intoArray(peaks, j);
        }
    }

    /** Floats that are not negative are in the order of their bits, and the minimum of ints is far cheaper. */
    @Override
    int select(float[] row, float[] group, int depth, float margin, int[] chosen) {
        IntVector least = FloatVector.broadcast(FLOATS, Float.POSITIVE_INFINITY).reinterpretAsInts();
        for (int k = 0; k < depth; k++) {
            least = least.min(FloatVector.fromArray(FLOATS, group, k * LANES).add(row[k]).reinterpretAsInts());
        }
        FloatVector limits = least.reinterpretAsFloats().mul(ROUNDING).add(margin);
        int count = 0;
        for (int k = 0; k < depth; k++) {
            if (FloatVector.fromArray(FLOATS, group, k * LANES).add(row[k]).compare(VectorOperators.LE, limits)
                    .anyTrue()) {
                chosen[count++] = k;
            }
        }
        return count;
    }

    @Override
    void gather(double[] row, double[] group, int[] chosen, int count, double[] terms, double[] peaks) {
        DoubleVector low = broadcast(DOUBLES, -Double.MAX_VALUE);
        DoubleVector high = low;
        for (int c = 0; c < count; c++) {
            int k = chosen[c];
            DoubleVector first = fromArray(DOUBLES, group, k * LANES).add(row[k]);
            DoubleVector second = fromArray(DOUBLES, group, k * LANES + STEP).add(row[k]);
            first.intoArray(terms, c * LANES);
            second.intoArray(terms, c * LANES + STEP);
            low = low.blend(first, low.lt(first));
            high = high.blend(second, high.lt(second));
        }
        low.intoArray(peaks, 0);
        high.intoArray(peaks, STEP);
        lower(terms, count, peaks);
    }

    private static void lower(double[] terms, int count, double[] peaks) {
        DoubleVector low = fromArray(DOUBLES, peaks, 0);
        DoubleVector high = fromArray(DOUBLES, peaks, STEP);
        for (int at = 0; at < count * LANES; at += LANES) {
            fromArray(DOUBLES, terms, at).sub(low).intoArray(terms, at);
            fromArray(DOUBLES, terms, at + STEP).sub(high).intoArray(terms, at + STEP);
        }
    }

    @Override
    void total(double[] terms, int count, double[] sums) {
        DoubleVector low = DoubleVector.zero(DOUBLES);
        DoubleVector high = low;
        for (int at = 0; at < count * LANES; at += LANES) {
            low = low.add(fromArray(DOUBLES, terms, at));
            high = high.add(fromArray(DOUBLES, terms, at + STEP));
        }
        low.intoArray(sums, 0);
        high.intoArray(sums, STEP);
    }
}
