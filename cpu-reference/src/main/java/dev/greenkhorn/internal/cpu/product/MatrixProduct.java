package dev.greenkhorn.internal.cpu.product;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Shares;
import java.util.Arrays;

/**
 * C = A·B in double precision, blocked for the registers and the caches after Goto and van de Geijn, "Anatomy of
 * High-Performance Matrix Multiplication", 2008. A few rows of A stay in the L1 cache, and a block of B in the L2.
 *
 * <p>An instance holds scratch space, so each thread needs its own. An entry's terms are added in an order that depends
 * only on their number, so its bits do not depend on its place or on the threads.
 *
 * <p>A and C give the sizes. B may be larger, and then its first rows and columns are used. A may be a transposed view,
 * but C may not, and C must not overlap A.
 */
public final class MatrixProduct {
    /** A product is fastest if the rows of A are a multiple of this, and the more there are. */
    public static final int TILE_ROWS = 8;

    /** The terms of an entry that are added in one go. Eight rows of this length take 16 kB (ProductBenchmark). */
    static final int DEPTH = 256;
    /** The distance between the copied rows of A. A power of two would put them all in one cache set. */
    static final int STRIDE = DEPTH + 8;
    /** The entries of B that stay in the L2 cache while the rows of A pass by: 256 kB. */
    private static final int CACHED_ENTRIES = 1 << 15;
    /** The rows of A that stay in the L3 cache while the blocks of B pass by. */
    private static final int CACHED_ROWS = 512;
    /** The fewest multiply-adds that repay a thread. */
    private static final double LEAST_WORK = 1 << 21;

    private final double[] left = new double[TILE_ROWS * STRIDE];
    private final double[] tile = new double[PackedMatrix.PLAIN_WIDTH];
    private final double[] fourScales = new double[4];
    private final double[][] fourRows = new double[4][];

    /** C = A·B, on up to this many threads of the common pool. */
    public static void multiply(MatrixView a, PackedMatrix b, MatrixView c, int threads) {
        check(a, b, c);
        int least = (int) Math.max(TILE_ROWS, LEAST_WORK / (1 + (double) a.columns() * c.columns()));
        Shares.run(threads, 0, a.rows(), least, (share, from, to) -> new MatrixProduct().multiply(
                a.block(from, 0, to - from, a.columns()), b, c.block(from, 0, to - from, c.columns())));
    }

    /** C = A·B, on the calling thread. */
    public void multiply(MatrixView a, PackedMatrix b, MatrixView c) {
        run(a, b, c, false);
    }

    /** C += A·B, on the calling thread. */
    public void add(MatrixView a, PackedMatrix b, MatrixView c) {
        run(a, b, c, true);
    }

    private static void check(MatrixView a, PackedMatrix b, MatrixView c) {
        if (a.rows() != c.rows() || a.columns() > b.rows() || c.columns() > b.columns() || c.isTransposed()) {
            throw new IllegalArgumentException("cannot multiply %d × %d by %d × %d into %d × %d%s".formatted(a.rows(),
                    a.columns(), b.rows(), b.columns(), c.rows(), c.columns(), c.isTransposed() ? ", transposed" : ""));
        }
    }

    private void run(MatrixView a, PackedMatrix b, MatrixView c, boolean adding) {
        check(a, b, c);
        for (int i = 0; !adding && a.columns() == 0 && i < c.rows(); i++) {
            Arrays.fill(c.array(i), c.start(i), c.start(i) + c.columns(), 0);
        }
        int span = Math.max(1, CACHED_ENTRIES / Math.max(1, Math.min(DEPTH, a.columns())) / b.width) * b.width;
        for (int top = 0; top < a.rows(); top += CACHED_ROWS) {
            int bottom = Math.min(a.rows(), top + CACHED_ROWS);
            for (int from = 0; from < c.columns(); from += span) {
                int to = Math.min(c.columns(), from + span);
                for (int term = 0; term < a.columns(); term += DEPTH) {
                    for (int row = top; row < bottom; row += TILE_ROWS) {
                        strip(a, b, c, row, term, from, to, adding || term > 0);
                    }
                }
            }
        }
    }

    /** Multiplies a few rows of A, from this term on, by a range of the columns of B. */
    private void strip(MatrixView a, PackedMatrix b, MatrixView c, int row, int term, int from, int to,
            boolean adding) {
        int height = Math.min(TILE_ROWS, a.rows() - row);
        int depth = Math.min(DEPTH, a.columns() - term);
        for (int r = 0; r < height; r++) {
            a.copy(row + r, term, depth, left, r * STRIDE);
        }
        for (int column = from; column < to; column += b.width) {
            int panel = column / b.width;
            int count = Math.min(b.width, to - column);
            if (b.ops.isVector()) {
                VectorTiles.multiply(left, height, depth, b.array(panel, term), b.start(term), tile);
                if (count == b.width) {
                    VectorTiles.write(tile, height, c, row, column, adding);
                    continue;
                }
                for (int r = 0; r < height; r++) {
                    write(r * b.width, count, c.array(row + r), c.start(row + r) + column, adding);
                }
            } else {
                for (int r = 0; r < height; r++) {
                    plainRow(r, depth, b, panel, term, VectorOps.padded(count));
                    write(0, count, c.array(row + r), c.start(row + r) + column, adding);
                }
            }
        }
    }

    /** Writes to the tile one copied row of A times the first columns of a panel, without the Vector API. */
    private void plainRow(int r, int depth, PackedMatrix b, int panel, int term, int columns) {
        Arrays.fill(tile, 0, columns, 0);
        int k = 0;
        for (; k + fourRows.length <= depth; k += fourRows.length) {
            for (int e = 0; e < fourRows.length; e++) {
                fourScales[e] = left[r * STRIDE + k + e];
                fourRows[e] = b.array(panel, term + k + e);
            }
            b.ops.addFour(tile, fourScales, fourRows, 0, columns);
        }
        for (; k < depth; k++) {
            b.ops.add(tile, left[r * STRIDE + k], b.array(panel, term + k), 0, columns, tile);
        }
    }

    private void write(int from, int count, double[] out, int at, boolean adding) {
        if (adding) {
            for (int j = 0; j < count; j++) {
                out[at + j] += tile[from + j];
            }
        } else {
            System.arraycopy(tile, from, out, at, count);
        }
    }
}
