package dev.greenkhorn.internal.cpu.simd;

import static dev.greenkhorn.internal.cpu.simd.DoubleVectorOps.SPECIES;
import static dev.greenkhorn.internal.cpu.simd.DoubleVectorOps.STEP;

import jdk.incubator.vector.DoubleVector;

/**
 * The inner loops of {@link DistanceProduct}. A tile is four rows by two vectors. Its eight sums keep two multiply-add
 * units busy, and with more the JIT compiler runs out of registers under AVX2. Each operand is a panel, which holds
 * the first coordinate of its points, then the second, and so on.
 */
final class VectorTiles {
    static final int HEIGHT = 4;
    static final int WIDTH = 2 * STEP;

    private VectorTiles() {}

    /** Adds to a tile the products x·y over a range of the coordinates. */
    static void addProducts(double[] x, double[] y, int from, int to, double[] tile) {
        DoubleVector a0 = DoubleVector.fromArray(SPECIES, tile, 0);
        DoubleVector a1 = DoubleVector.fromArray(SPECIES, tile, STEP);
        DoubleVector b0 = DoubleVector.fromArray(SPECIES, tile, 2 * STEP);
        DoubleVector b1 = DoubleVector.fromArray(SPECIES, tile, 3 * STEP);
        DoubleVector c0 = DoubleVector.fromArray(SPECIES, tile, 4 * STEP);
        DoubleVector c1 = DoubleVector.fromArray(SPECIES, tile, 5 * STEP);
        DoubleVector d0 = DoubleVector.fromArray(SPECIES, tile, 6 * STEP);
        DoubleVector d1 = DoubleVector.fromArray(SPECIES, tile, 7 * STEP);
        for (int k = from; k < to; k++) {
            DoubleVector low = DoubleVector.fromArray(SPECIES, y, k * WIDTH);
            DoubleVector high = DoubleVector.fromArray(SPECIES, y, k * WIDTH + STEP);
            DoubleVector own = DoubleVector.broadcast(SPECIES, x[k * HEIGHT]);
            a0 = low.fma(own, a0);
            a1 = high.fma(own, a1);
            own = DoubleVector.broadcast(SPECIES, x[k * HEIGHT + 1]);
            b0 = low.fma(own, b0);
            b1 = high.fma(own, b1);
            own = DoubleVector.broadcast(SPECIES, x[k * HEIGHT + 2]);
            c0 = low.fma(own, c0);
            c1 = high.fma(own, c1);
            own = DoubleVector.broadcast(SPECIES, x[k * HEIGHT + 3]);
            d0 = low.fma(own, d0);
            d1 = high.fma(own, d1);
            // The JIT compiler cannot move a load above a store. Without this one it unrolls the loop, does all the
            // loads first and runs out of registers.
            tile[0] = d1.lane(0);
        }
        a0.intoArray(tile, 0);
        a1.intoArray(tile, STEP);
        b0.intoArray(tile, 2 * STEP);
        b1.intoArray(tile, 3 * STEP);
        c0.intoArray(tile, 4 * STEP);
        c1.intoArray(tile, 5 * STEP);
        d0.intoArray(tile, 6 * STEP);
        d1.intoArray(tile, 7 * STEP);
    }

    /**
     * Writes one row of a tile as ‖x‖² + ‖y‖² − 2x·y. It returns false if a distance has overflowed, or is not above
     * this share of its two norms.
     */
    static boolean distances(double norm, double[] norms, double[] tile, int row, double share, double[] out, int at) {
        DoubleVector lowSum = DoubleVector.fromArray(SPECIES, norms, at).add(norm);
        DoubleVector highSum = DoubleVector.fromArray(SPECIES, norms, at + STEP).add(norm);
        DoubleVector low = DoubleVector.fromArray(SPECIES, tile, row * WIDTH).mul(-2).add(lowSum);
        DoubleVector high = DoubleVector.fromArray(SPECIES, tile, row * WIDTH + STEP).mul(-2).add(highSum);
        low.intoArray(out, at);
        high.intoArray(out, at + STEP);
        return lowSum.mul(share).lt(low).and(highSum.mul(share).lt(high)).allTrue();
    }

    /** Writes one row of a tile as Σ (x − y)², which does not cancel. */
    static void squares(double[] x, int row, double[] y, int dimension, double[] out, int at) {
        DoubleVector s0 = DoubleVector.zero(SPECIES);
        DoubleVector s1 = s0;
        for (int k = 0; k < dimension; k++) {
            DoubleVector own = DoubleVector.broadcast(SPECIES, x[k * HEIGHT + row]);
            DoubleVector low = DoubleVector.fromArray(SPECIES, y, k * WIDTH).sub(own);
            DoubleVector high = DoubleVector.fromArray(SPECIES, y, k * WIDTH + STEP).sub(own);
            s0 = low.fma(low, s0);
            s1 = high.fma(high, s1);
        }
        s0.intoArray(out, at);
        s1.intoArray(out, at + STEP);
    }
}
