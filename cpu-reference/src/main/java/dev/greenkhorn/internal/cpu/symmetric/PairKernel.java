package dev.greenkhorn.internal.cpu.symmetric;

import dev.greenkhorn.internal.cpu.product.MatrixView;
import dev.greenkhorn.internal.cpu.product.PackedMatrix;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import java.util.Arrays;

/**
 * The kernel exp(−c/η) between the points of one cloud, divided by its largest entry.
 *
 * @param packed the kernel, or its product with the cost
 * @param diagonal the diagonal of that
 * @param exponent that of the largest entry, in base 2
 */
record PairKernel(PackedMatrix packed, double[] diagonal, double exponent, double eta) {
    /** A smaller factor counts as 0, so that no product of two is subnormal, which is slow. */
    static final double LEAST_FACTOR = 0x1p-500;

    static PairKernel of(double[][] pairs, double eta, boolean timesCost, VectorOps ops) {
        int n = pairs.length;
        double least = Arrays.stream(pairs).flatMapToDouble(Arrays::stream).min().orElseThrow();
        PackedMatrix packed = new PackedMatrix(n, n, ops);
        double[] diagonal = new double[n];
        double[] row = new double[n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                double entry = Math.exp((least - pairs[i][j]) / eta);
                row[j] = entry > LEAST_FACTOR ? entry * (timesCost ? pairs[i][j] : 1) : 0;
            }
            diagonal[i] = row[i];
            packed.set(i, 0, MatrixView.of(row, 1, n));
        }
        return new PairKernel(packed, diagonal, -least * VectorOps.LOG2_E / eta, eta);
    }
}
