package dev.greenkhorn.internal.cpu.query;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import java.util.stream.IntStream;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** {@link RowLoops} on the Vector API. Lanes are added in a fixed order, so the bits do not depend on the compiler. */
final class VectorRowLoops extends RowLoops {
    private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED.length() * 2 > VectorOps.PAD
            ? DoubleVector.SPECIES_512 : DoubleVector.SPECIES_PREFERRED;
    private static final int STEP = SPECIES.length();
    /** The bit of each place of a run. They are added as doubles, since JDK 17 is slow to turn a mask into bits. */
    private static final double[] BITS = IntStream.range(0, RUN).mapToDouble(bit -> Math.scalb(1.0, bit)).toArray();

    private final double[] lanes = new double[STEP];

    private VectorRowLoops() {}

    /** Its type is the plain one, so that a JVM without the Vector API need not load this class to check a caller. */
    static RowLoops create() {
        return new VectorRowLoops();
    }

    @Override
    long nextWithin(double[] values, double scale, double f, double rowBound, double[] g, double[] columnBounds,
            int offset, int from, int to) {
        DoubleVector zero = DoubleVector.zero(SPECIES);
        for (int start = from; start < to; start += RUN) {
            int end = Math.min(to, start + RUN);
            DoubleVector found = zero;
            int j = start;
            for (; j <= end - STEP; j += STEP) {
                DoubleVector reduced = fromArray(SPECIES, values, j).mul(scale).sub(f)
                        .sub(fromArray(SPECIES, g, offset + j));
                VectorMask<Double> within = reduced.compare(VectorOperators.LE, rowBound)
                        .or(reduced.compare(VectorOperators.LE, fromArray(SPECIES, columnBounds, offset + j)));
                found = found.add(zero.blend(fromArray(SPECIES, BITS, j - start), within));
            }
            long bits = within(values, scale, f, rowBound, g, columnBounds, offset, j, end) << (j - start);
            if (zero.lt(found).anyTrue() || bits != 0) {
                found.intoArray(lanes, 0);
                return (long) start << RUN | bits | (long) total();
            }
        }
        return 0;
    }

    @Override
    void minima(double[] values, double f, double[] g, double[] ofGroups, double[] ofColumns) {
        for (int group = 0; group < ofGroups.length; group += STEP) {
            DoubleVector least = broadcast(SPECIES, Double.POSITIVE_INFINITY);
            for (int j = group; j < values.length; j += ofGroups.length) {
                DoubleVector reduced = fromArray(SPECIES, values, j).sub(f).sub(fromArray(SPECIES, g, j));
                DoubleVector before = fromArray(SPECIES, ofColumns, j);
                before.blend(reduced, reduced.lt(before)).intoArray(ofColumns, j);
                least = least.blend(reduced, reduced.lt(least));
            }
            least.intoArray(ofGroups, group);
        }
    }

    @Override
    void order(double[] low, double[] high) {
        for (int j = 0; j < low.length; j += STEP) {
            DoubleVector first = fromArray(SPECIES, low, j);
            DoubleVector second = fromArray(SPECIES, high, j);
            VectorMask<Double> swapped = second.lt(first);
            first.blend(second, swapped).intoArray(low, j);
            second.blend(first, swapped).intoArray(high, j);
        }
    }

    @Override
    double gaps(double[] weights, double x, double[] y) {
        DoubleVector own = broadcast(SPECIES, x);
        DoubleVector even = DoubleVector.zero(SPECIES);
        DoubleVector odd = even;
        for (int j = 0; j < y.length; j += 2 * STEP) {
            even = own.sub(fromArray(SPECIES, y, j)).fma(fromArray(SPECIES, weights, j), even);
            odd = own.sub(fromArray(SPECIES, y, j + STEP)).fma(fromArray(SPECIES, weights, j + STEP), odd);
        }
        even.add(odd).intoArray(lanes, 0);
        return total();
    }

    @Override
    double signs(double[] weights, double x, double[] y) {
        DoubleVector own = broadcast(SPECIES, x);
        DoubleVector zero = DoubleVector.zero(SPECIES);
        DoubleVector sum = zero;
        for (int j = 0; j < y.length; j += STEP) {
            DoubleVector other = fromArray(SPECIES, y, j);
            DoubleVector weight = fromArray(SPECIES, weights, j);
            sum = sum.add(zero.blend(weight, other.lt(own)).sub(zero.blend(weight, own.lt(other))));
        }
        sum.intoArray(lanes, 0);
        return total();
    }

    private double total() {
        double sum = 0;
        for (double lane : lanes) {
            sum += lane;
        }
        return sum;
    }
}
