package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.cpu.product.MatrixProduct;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.DenseCost;
import java.nio.DoubleBuffer;
import java.util.Arrays;

/**
 * A cost between two marginals, cut into tiles that stay in the cache while they are worked on. A row is a point of
 * marginal k. Each row of a tile goes to the start of an array of its own. Safe to share.
 */
abstract class CostTiles {
    /** The columns and the rows of a tile: 96 kB, and enough of each for a matrix product (benchmarks/run queries). */
    static final int WIDTH = 256;
    static final int HEIGHT = 48;
    /** Fewer entries are written before another thread would have woken. */
    private static final int ENTRIES_OF_A_THREAD = 1 << 17;

    /** The most rows of a tile. */
    final int height;
    final int rows;
    final int columns;
    /** The number of tiles across. */
    final int across;
    /** The factor that turns a value into a cost. */
    final double weight;

    CostTiles(Cost cost, int k, double weight, int height) {
        this.height = height;
        rows = cost.shape()[k];
        columns = cost.shape()[1 - k];
        across = (columns - 1) / WIDTH + 1;
        this.weight = weight;
    }

    /** The tiles of a cost that is not sparse. */
    static CostTiles of(Cost cost, int k, VectorOps ops) {
        return cost.fromPoints().isPresent() ? new PointTiles(cost.fromPoints().get(), k, ops)
                : new OfMatrix((DenseCost) cost, k);
    }

    /** Writes the values of one tile, for up to {@link #height} rows from the first. No padding is NaN. */
    abstract void find(int first, int count, int tile, double[][] out);

    /** Writes every cost, row by row, from the start of a buffer. */
    final void writeAll(int threads, DoubleBuffer into) {
        Shares.run(threads, 0, rows, Math.max(height, ENTRIES_OF_A_THREAD / columns), (share, from, to) -> {
            double[][] values = newTile();
            for (int first = from; first < to; first += height) {
                Cutoff.check();
                int count = Math.min(height, to - first);
                for (int tile = 0; tile < across; tile++) {
                    find(first, count, tile, values);
                    for (int r = 0; r < count; r++) {
                        into.put((first + r) * columns + tile * WIDTH, weighted(values[r]), 0, width(tile));
                    }
                }
            }
        });
    }

    private double[] weighted(double[] values) {
        if (weight != 1) {
            for (int j = 0; j < values.length; j++) {
                values[j] *= weight;
            }
        }
        return values;
    }

    /** The tile to take at a step. Ordered points have their partners near the diagonal, so a row starts there. */
    final int fromDiagonal(int row, int step) {
        return (int) (((long) row * across / rows + step) % across);
    }

    /** Room for a tile. */
    final double[][] newTile() {
        return new double[Math.min(height, rows)][padded(0)];
    }

    /** The number of columns in a tile. */
    final int width(int tile) {
        return Math.min(WIDTH, columns - tile * WIDTH);
    }

    /** The same with its padding. */
    final int padded(int tile) {
        return VectorOps.padded(width(tile));
    }

    /** The part of an array over the columns that lies in a tile, padded with zeros. */
    final double[] part(double[] values, int tile) {
        return Arrays.copyOfRange(values, tile * WIDTH, tile * WIDTH + padded(tile));
    }

    /** A matrix is always read along its rows, whichever marginal is k. */
    private static final class OfMatrix extends CostTiles {
        private final DenseCost matrix;
        private final boolean transposed;

        OfMatrix(DenseCost matrix, int k) {
            // The processor fetches only a few rows ahead at once.
            super(matrix, k, 1, k == 0 ? MatrixProduct.TILE_ROWS : HEIGHT);
            this.matrix = matrix;
            transposed = k == 1;
        }

        @Override
        void find(int first, int count, int tile, double[][] out) {
            if (!transposed) {
                for (int r = 0; r < count; r++) {
                    matrix.read((long) (first + r) * columns + (long) tile * WIDTH, width(tile), out[r], 0);
                }
                return;
            }
            double[] run = new double[count];
            for (int j = 0; j < width(tile); j++) {
                matrix.read((long) (tile * WIDTH + j) * rows + first, count, run, 0);
                for (int r = 0; r < count; r++) {
                    out[r][j] = run[r];
                }
            }
        }
    }
}
