package dev.greenkhorn.internal.cpu.product;

import dev.greenkhorn.internal.cpu.simd.AutoVectorOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.contract.Multiplier;
import dev.greenkhorn.internal.engine.contract.MultiplierProvider;

/** Offers {@link MatrixProduct} to callers that have no engine. */
public final class CpuMultipliers implements MultiplierProvider {
    /** A smaller right factor takes plain loops, since the job may end before the vector loops are compiled. */
    private static final double VECTOR_ENTRIES = 40_000;
    /** The rows that a thread takes at a time. The time limit is checked between them. */
    private static final int BAND = 16 * MatrixProduct.TILE_ROWS;

    @Override
    public Multiplier open(int rows, int columns, int threads) {
        PackedMatrix packed = new PackedMatrix(rows, columns,
                (double) rows * columns < VECTOR_ENTRIES ? new AutoVectorOps() : VectorOps.best());
        return (a, b, c) -> {
            Shares.forEach(threads, bands(b), band -> packed.set(band * BAND, 0, band(b, band)));
            Shares.forEach(threads, bands(a), band -> new MatrixProduct().add(band(a, band), packed, band(c, band)));
        };
    }

    private static int bands(double[][] matrix) {
        return (matrix.length + BAND - 1) / BAND;
    }

    private static MatrixView band(double[][] matrix, int band) {
        int columns = matrix[0].length;
        return MatrixView.of(matrix, matrix.length, columns)
                .block(band * BAND, 0, Math.min(BAND, matrix.length - band * BAND), columns);
    }
}
