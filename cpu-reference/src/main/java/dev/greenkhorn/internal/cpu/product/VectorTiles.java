package dev.greenkhorn.internal.cpu.product;

import static dev.greenkhorn.internal.cpu.product.MatrixProduct.STRIDE;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The inner loops of {@link MatrixProduct} and {@link DistanceProduct}. A product keeps a tile of sums in registers,
 * two vectors wide. It is eight rows high with the 32 registers of AVX-512, and four with the 16 of AVX2, where a
 * taller one would spill.
 */
final class VectorTiles {
    private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED.length() * 2 > VectorOps.PAD
            ? DoubleVector.SPECIES_512 : DoubleVector.SPECIES_PREFERRED;
    private static final int STEP = SPECIES.length();
    static final int WIDTH = 2 * STEP;
    private static final boolean TALL = SPECIES.vectorBitSize() == 512;

    private VectorTiles() {}

    /** Writes to the tile the first rows of the left factor times a panel. It may write more rows than that. */
    static void multiply(double[] left, int height, int depth, double[] panel, int start, double[] tile) {
        if (TALL && height > 4) {
            eightRows(left, depth, panel, start, tile);
        } else {
            for (int row = 0; row < height; row += 4) {
                fourRows(left, row * STRIDE, depth, panel, start, tile, row * WIDTH);
            }
        }
    }

    /** Copies or adds the first rows of the tile to a matrix, at this row and column. */
    static void write(double[] tile, int height, MatrixView c, int row, int column, boolean adding) {
        for (int r = 0; r < height; r++) {
            double[] out = c.array(row + r);
            int at = c.start(row + r) + column;
            DoubleVector low = DoubleVector.fromArray(SPECIES, tile, r * WIDTH);
            DoubleVector high = DoubleVector.fromArray(SPECIES, tile, r * WIDTH + STEP);
            if (adding) {
                DoubleVector.fromArray(SPECIES, out, at).add(low).intoArray(out, at);
                DoubleVector.fromArray(SPECIES, out, at + STEP).add(high).intoArray(out, at + STEP);
            } else {
                low.intoArray(out, at);
                high.intoArray(out, at + STEP);
            }
        }
    }

    /**
     * Replaces products x·y by ‖x‖² + ‖y‖² − 2x·y, from a column on. It stops at a panel in which a distance has
     * overflowed, or is not above this share of its two norms, and returns the column at which it stopped.
     */
    static int distances(double norm, double[] norms, int from, double share, double[] out, int at) {
        for (int j = from; j < norms.length; j += STEP) {
            DoubleVector sum = DoubleVector.fromArray(SPECIES, norms, j).add(norm);
            DoubleVector distance = DoubleVector.fromArray(SPECIES, out, at + j).mul(-2).add(sum);
            distance.intoArray(out, at + j);
            if (!sum.mul(share).lt(distance).allTrue()) {
                return j / WIDTH * WIDTH;
            }
        }
        return norms.length;
    }

    /** Writes the distances from a point to those of a panel as Σ (x − y)², which does not cancel. */
    static void squares(double[] x, double[] panel, double[] out, int at) {
        DoubleVector s0 = DoubleVector.zero(SPECIES);
        DoubleVector s1 = s0;
        for (int k = 0; k < x.length; k++) {
            DoubleVector own = DoubleVector.broadcast(SPECIES, x[k]);
            DoubleVector low = DoubleVector.fromArray(SPECIES, panel, k * WIDTH).sub(own);
            DoubleVector high = DoubleVector.fromArray(SPECIES, panel, k * WIDTH + STEP).sub(own);
            s0 = low.fma(low, s0);
            s1 = high.fma(high, s1);
        }
        s0.intoArray(out, at);
        s1.intoArray(out, at + STEP);
    }

    private static void fourRows(double[] left, int from, int depth, double[] panel, int start, double[] tile, int at) {
        DoubleVector a0 = DoubleVector.zero(SPECIES);
        DoubleVector a1 = a0;
        DoubleVector b0 = a0;
        DoubleVector b1 = a0;
        DoubleVector c0 = a0;
        DoubleVector c1 = a0;
        DoubleVector d0 = a0;
        DoubleVector d1 = a0;
        for (int k = 0; k < depth; k++) {
            DoubleVector low = DoubleVector.fromArray(SPECIES, panel, start + k * WIDTH);
            DoubleVector high = DoubleVector.fromArray(SPECIES, panel, start + k * WIDTH + STEP);
            DoubleVector x = DoubleVector.broadcast(SPECIES, left[from + k]);
            a0 = low.fma(x, a0);
            a1 = high.fma(x, a1);
            x = DoubleVector.broadcast(SPECIES, left[from + k + STRIDE]);
            b0 = low.fma(x, b0);
            b1 = high.fma(x, b1);
            x = DoubleVector.broadcast(SPECIES, left[from + k + 2 * STRIDE]);
            c0 = low.fma(x, c0);
            c1 = high.fma(x, c1);
            x = DoubleVector.broadcast(SPECIES, left[from + k + 3 * STRIDE]);
            d0 = low.fma(x, d0);
            d1 = high.fma(x, d1);
        }
        a0.intoArray(tile, at);
        a1.intoArray(tile, at + STEP);
        b0.intoArray(tile, at + 2 * STEP);
        b1.intoArray(tile, at + 3 * STEP);
        c0.intoArray(tile, at + 4 * STEP);
        c1.intoArray(tile, at + 5 * STEP);
        d0.intoArray(tile, at + 6 * STEP);
        d1.intoArray(tile, at + 7 * STEP);
    }

    private static void eightRows(double[] left, int depth, double[] panel, int start, double[] tile) {
        DoubleVector a0 = DoubleVector.zero(SPECIES);
        DoubleVector a1 = a0;
        DoubleVector b0 = a0;
        DoubleVector b1 = a0;
        DoubleVector c0 = a0;
        DoubleVector c1 = a0;
        DoubleVector d0 = a0;
        DoubleVector d1 = a0;
        DoubleVector e0 = a0;
        DoubleVector e1 = a0;
        DoubleVector f0 = a0;
        DoubleVector f1 = a0;
        DoubleVector g0 = a0;
        DoubleVector g1 = a0;
        DoubleVector h0 = a0;
        DoubleVector h1 = a0;
        for (int k = 0; k < depth; k++) {
            DoubleVector low = DoubleVector.fromArray(SPECIES, panel, start + k * WIDTH);
            DoubleVector high = DoubleVector.fromArray(SPECIES, panel, start + k * WIDTH + STEP);
            DoubleVector x = DoubleVector.broadcast(SPECIES, left[k]);
            a0 = low.fma(x, a0);
            a1 = high.fma(x, a1);
            x = DoubleVector.broadcast(SPECIES, left[k + STRIDE]);
            b0 = low.fma(x, b0);
            b1 = high.fma(x, b1);
            x = DoubleVector.broadcast(SPECIES, left[k + 2 * STRIDE]);
            c0 = low.fma(x, c0);
            c1 = high.fma(x, c1);
            x = DoubleVector.broadcast(SPECIES, left[k + 3 * STRIDE]);
            d0 = low.fma(x, d0);
            d1 = high.fma(x, d1);
            x = DoubleVector.broadcast(SPECIES, left[k + 4 * STRIDE]);
            e0 = low.fma(x, e0);
            e1 = high.fma(x, e1);
            x = DoubleVector.broadcast(SPECIES, left[k + 5 * STRIDE]);
            f0 = low.fma(x, f0);
            f1 = high.fma(x, f1);
            x = DoubleVector.broadcast(SPECIES, left[k + 6 * STRIDE]);
            g0 = low.fma(x, g0);
            g1 = high.fma(x, g1);
            x = DoubleVector.broadcast(SPECIES, left[k + 7 * STRIDE]);
            h0 = low.fma(x, h0);
            h1 = high.fma(x, h1);
        }
        a0.intoArray(tile, 0);
        a1.intoArray(tile, STEP);
        b0.intoArray(tile, 2 * STEP);
        b1.intoArray(tile, 3 * STEP);
        c0.intoArray(tile, 4 * STEP);
        c1.intoArray(tile, 5 * STEP);
        d0.intoArray(tile, 6 * STEP);
        d1.intoArray(tile, 7 * STEP);
        e0.intoArray(tile, 8 * STEP);
        e1.intoArray(tile, 9 * STEP);
        f0.intoArray(tile, 10 * STEP);
        f1.intoArray(tile, 11 * STEP);
        g0.intoArray(tile, 12 * STEP);
        g1.intoArray(tile, 13 * STEP);
        h0.intoArray(tile, 14 * STEP);
        h1.intoArray(tile, 15 * STEP);
    }
}
