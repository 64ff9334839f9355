package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.cpu.matrix.CostRows;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.DenseCost;
import java.util.Arrays;

/**
 * A cost between two marginals, cut into tiles that stay in the cache while they are worked on. A row is a point of
 * marginal k. Each row of a tile goes to the start of an array of its own. Safe to share.
 */
abstract class CostTiles {
    /** The columns and the rows of a tile: 96 kB, and enough of each for a matrix product (benchmarks/run queries). */
    static final int WIDTH = 256;
    static final int HEIGHT = 48;

    final int rows;
    final int columns;
    /** The number of tiles across. */
    final int across;
    /** The factor that turns a value into a cost. */
    final double weight;

    CostTiles(Cost cost, int k, double weight) {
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

    /** The tiles of rows that an engine has stored. */
    static CostTiles of(Cost cost, int k, CostRows stored) {
        return new CostTiles(cost, k, stored.weight) {
            @Override
            void find(int first, int count, int tile, double[][] out) {
                double[][] found = new double[1][];
                for (int r = 0; r < count; r++) {
                    stored.find(new int[] {first + r}, 0, 1, 0, 0, found, found);
                    System.arraycopy(found[0], tile * WIDTH, out[r], 0, padded(tile));
                }
            }
        };
    }

    /** Writes the values of one tile, for up to {@link #HEIGHT} rows from the first. No padding is NaN. */
    abstract void find(int first, int count, int tile, double[][] out);

    /** Room for a tile. */
    final double[][] newTile() {
        return new double[Math.min(HEIGHT, rows)][padded(0)];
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
            super(matrix, k, 1);
            this.matrix = matrix;
            transposed = k == 1;
        }

        @Override
        void find(int first, int count, int tile, double[][] out) {
            if (!transposed) {
                for (int r = 0; r < count; r++) {
                    matrix.read((long) (first + r) * columns + tile * WIDTH, width(tile), out[r], 0);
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
