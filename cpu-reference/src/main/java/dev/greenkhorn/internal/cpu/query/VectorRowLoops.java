package dev.greenkhorn.internal.cpu.query;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** {@link RowLoops} on the Vector API. Lanes are added in a fixed order, so the bits do not depend on the compiler. */
final class VectorRowLoops extends RowLoops {
    private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED.length() * 2 > VectorOps.PAD
            ? DoubleVector.SPECIES_512 : DoubleVector.SPECIES_PREFERRED;
    private static final int STEP = SPECIES.length();

    private final double[] lanes = new double[STEP];

    private VectorRowLoops() {}

    /** Its type is the plain one, so that a JVM without the Vector API need not load this class to check a caller. */
    static RowLoops create() {
        return new VectorRowLoops();
    }

    @Override
    int nextWithin(double[] values, double scale, double f, double rowBound, double[] g, double[] columnBounds,
            int offset, int from, int to) {
        int j = from;
        for (; j <= to - STEP; j += STEP) {
            DoubleVector reduced = fromArray(SPECIES, values, j).mul(scale).sub(f)
                    .sub(fromArray(SPECIES, g, offset + j));
            VectorMask<Double> within = reduced.compare(VectorOperators.LE, rowBound)
                    .or(reduced.compare(VectorOperators.LE, fromArray(SPECIES, columnBounds, offset + j)));
            if (within.anyTrue()) {
                break;
            }
        }
        return super.nextWithin(values, scale, f, rowBound, g, columnBounds, offset, j, to);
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
