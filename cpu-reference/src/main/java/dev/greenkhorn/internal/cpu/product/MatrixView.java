package dev.greenkhorn.internal.cpu.product;

import java.util.Objects;

/** A matrix in the caller's arrays: one flat array, or an array for each row. It needs no padding. */
public final class MatrixView {
    private final double[][] arrays;
    /** Line l starts at arrays[first + l·arrayStep][offset + l·stride]. A line is a row, unless transposed. */
    private final int first;
    private final int arrayStep;
    private final int offset;
    private final int stride;
    private final int rows;
    private final int columns;
    private final boolean transposed;

    private MatrixView(double[][] arrays, int first, int arrayStep, int offset, int stride, int rows, int columns,
            boolean transposed) {
        this.arrays = arrays;
        this.first = first;
        this.arrayStep = arrayStep;
        this.offset = offset;
        this.stride = stride;
        this.rows = rows;
        this.columns = columns;
        this.transposed = transposed;
    }

    /** Entry (i, j) is values[i·columns + j]. */
    public static MatrixView of(double[] values, int rows, int columns) {
        return of(values, 0, columns, rows, columns);
    }

    /** Entry (i, j) is values[offset + i·stride + j]. */
    public static MatrixView of(double[] values, int offset, int stride, int rows, int columns) {
        return new MatrixView(new double[][] {values}, 0, 0, offset, stride, rows, columns, false);
    }

    /** Entry (i, j) is values[i][j]. There may be more arrays than rows, and they may be longer. */
    public static MatrixView of(double[][] values, int rows, int columns) {
        return new MatrixView(values, 0, 1, 0, 0, rows, columns, false);
    }

    public int rows() {
        return rows;
    }

    public int columns() {
        return columns;
    }

    public MatrixView transposed() {
        return new MatrixView(arrays, first, arrayStep, offset, stride, columns, rows, !transposed);
    }

    /** The part of this height and width whose first entry is at this row and column. */
    public MatrixView block(int row, int column, int height, int width) {
        Objects.checkFromIndexSize(row, height, rows);
        Objects.checkFromIndexSize(column, width, columns);
        int line = transposed ? column : row;
        return new MatrixView(arrays, first + line * arrayStep, arrayStep, start(line) + (transposed ? row : column),
                stride, height, width, transposed);
    }

    boolean isTransposed() {
        return transposed;
    }

    double[] array(int line) {
        return arrays[first + line * arrayStep];
    }

    int start(int line) {
        return offset + line * stride;
    }

    /** Copies a run of one row. */
    void copy(int row, int column, int count, double[] out, int at) {
        if (transposed) {
            for (int j = 0; j < count; j++) {
                out[at + j] = array(column + j)[start(column + j) + row];
            }
        } else {
            System.arraycopy(array(row), start(row) + column, out, at, count);
        }
    }
}
