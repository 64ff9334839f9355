package dev.greenkhorn.internal.cpu.product;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import java.util.Objects;

/**
 * The right factor of a {@link MatrixProduct}, copied into strips of columns (panels) that a product reads in order. It
 * can be filled again, and any number of threads may multiply by it at once.
 */
public final class PackedMatrix {
    /** Without the Vector API a row of a panel is one loop. Five of this width fit in the L1 cache. */
    static final int PLAIN_WIDTH = 512;

    final VectorOps ops;
    /** The columns of a panel. */
    final int width;
    private final int rows;
    private final int columns;
    /**
     * An array for each panel. Without the Vector API there is one for each row of each panel, since the JIT compiler
     * vectorises only a loop whose arrays share an index.
     */
    private final double[][] arrays;

    /** A matrix of zeros, for products on these loops. */
    public PackedMatrix(int rows, int columns, VectorOps ops) {
        this.rows = rows;
        this.columns = columns;
        this.ops = ops;
        width = ops.isVector() ? VectorTiles.WIDTH : Math.min(PLAIN_WIDTH, VectorOps.padded(Math.max(1, columns)));
        int panels = (columns + width - 1) / width;
        arrays = ops.isVector() ? new double[panels][Math.multiplyExact(rows, width)]
                : new double[Math.multiplyExact(panels, rows)][width];
    }

    /** A copy of a matrix. */
    public static PackedMatrix of(MatrixView matrix, VectorOps ops) {
        PackedMatrix packed = new PackedMatrix(matrix.rows(), matrix.columns(), ops);
        packed.set(0, 0, matrix);
        return packed;
    }

    public int rows() {
        return rows;
    }

    public int columns() {
        return columns;
    }

    /** Copies a block in, with its first entry at this row and column. Threads may set different blocks at once. */
    public void set(int row, int column, MatrixView block) {
        Objects.checkFromIndexSize(row, block.rows(), rows);
        Objects.checkFromIndexSize(column, block.columns(), columns);
        int done = 0;
        while (done < block.columns()) {
            int panel = (column + done) / width;
            int place = (column + done) % width;
            int count = Math.min(width - place, block.columns() - done);
            for (int i = 0; i < block.rows(); i++) {
                block.copy(i, done, count, array(panel, row + i), start(row + i) + place);
            }
            done += count;
        }
    }

    /** The array that holds this row of this panel. */
    double[] array(int panel, int row) {
        return arrays[ops.isVector() ? panel : panel * rows + row];
    }

    /** Where the row starts in that array. */
    int start(int row) {
        return ops.isVector() ? row * width : 0;
    }
}
