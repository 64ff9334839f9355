package dev.greenkhorn.internal.cpu.simd;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The inner loop of {@link PanelMatrix} on the Vector API: four rows by two vectors, in eight registers. */
final class VectorPanels {
    private static final VectorSpecies<Double> SPECIES = DoubleVectorOps.SPECIES;
    private static final int STEP = SPECIES.length();
    static final int WIDTH = 2 * STEP;

    private VectorPanels() {}

    static void multiply(double[][] rows, int height, double[] strip, double[][] out, int at) {
        double[] a = rows[0];
        double[] b = rows[1];
        double[] c = rows[2];
        double[] d = rows[3];
        DoubleVector a0 = DoubleVector.zero(SPECIES);
        DoubleVector a1 = a0;
        DoubleVector b0 = a0;
        DoubleVector b1 = a0;
        DoubleVector c0 = a0;
        DoubleVector c1 = a0;
        DoubleVector d0 = a0;
        DoubleVector d1 = a0;
        for (int j = 0; j < height; j++) {
            DoubleVector low = DoubleVector.fromArray(SPECIES, strip, j * WIDTH);
            DoubleVector high = DoubleVector.fromArray(SPECIES, strip, j * WIDTH + STEP);
            DoubleVector x = DoubleVector.broadcast(SPECIES, a[j]);
            a0 = low.fma(x, a0);
            a1 = high.fma(x, a1);
            x = DoubleVector.broadcast(SPECIES, b[j]);
            b0 = low.fma(x, b0);
            b1 = high.fma(x, b1);
            x = DoubleVector.broadcast(SPECIES, c[j]);
            c0 = low.fma(x, c0);
            c1 = high.fma(x, c1);
            x = DoubleVector.broadcast(SPECIES, d[j]);
            d0 = low.fma(x, d0);
            d1 = high.fma(x, d1);
        }
        a0.intoArray(out[0], at);
        a1.intoArray(out[0], at + STEP);
        b0.intoArray(out[1], at);
        b1.intoArray(out[1], at + STEP);
        c0.intoArray(out[2], at);
        c1.intoArray(out[2], at + STEP);
        d0.intoArray(out[3], at);
        d1.intoArray(out[3], at + STEP);
    }
}
