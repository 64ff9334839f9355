package dev.greenkhorn.internal.cpu.simd;

import static dev.greenkhorn.internal.cpu.simd.VectorTiles.HEIGHT;
import static dev.greenkhorn.internal.cpu.simd.VectorTiles.WIDTH;

import java.util.Arrays;

/**
 * Squared distances in many dimensions, as ‖x‖² + ‖y‖² − 2x·y in double precision. The matrix product is blocked for
 * the caches as in Goto and van de Geijn, "Anatomy of High-Performance Matrix Multiplication", 2008. It needs the
 * Vector API.
 *
 * <p>That formula cancels for points that are near each other. Those distances are computed again from differences, so
 * every distance keeps its relative accuracy, and equal points are at distance 0.
 */
public final class DistanceProduct {
    /** In fewer dimensions, subtracting coordinates is as fast. */
    public static final int MIN_DIMENSION = 24;
    /** The rows whose coordinates stay in the L2 cache while the columns pass by. */
    private static final int ROWS = 12 * HEIGHT;

    /** The coordinates of a panel of columns that stay in the L1 cache while those rows pass by: 16 kB. */
    private static final int DEPTH = 2048 / WIDTH;
    /** The values of the columns that stay in the L3 cache while all the rows of a call pass by: 2 MB. */
    private static final int CACHED_VALUES = 1 << 18;
    /** A distance below this share of ‖x‖² + ‖y‖² would have lost over six bits. */
    private static final double CANCELLED = 1.0 / 64;

    private final double[][] own;
    private final int dimension;
    private final Panels columns;

    /** Both clouds are indexed by dimension and point. It keeps the first, and copies the second. */
    public DistanceProduct(double[][] own, double[][] other) {
        this.own = own;
        dimension = own.length;
        int size = other[0].length;
        int[] points = new int[VectorOps.padded(size)];
        Arrays.setAll(points, j -> Math.min(j, size - 1));
        columns = new Panels(other, points, WIDTH);
    }

    /** Writes the distances from each of these points of the first cloud, to a padded row of its own. */
    public void rows(int[] points, double[][] out) {
        int[] padded = new int[(points.length + HEIGHT - 1) / HEIGHT * HEIGHT];
        Arrays.setAll(padded, r -> points[Math.min(r, points.length - 1)]);
        Panels rows = new Panels(own, padded, HEIGHT);
        double[][] tiles = new double[ROWS / HEIGHT][HEIGHT * WIDTH];
        int run = Math.max(1, CACHED_VALUES / (dimension * WIDTH));
        for (int start = 0; start < columns.values.length; start += run) {
            for (int first = 0; first < points.length; first += ROWS) {
                int count = Math.min(ROWS, points.length - first);
                for (int panel = start; panel < Math.min(start + run, columns.values.length); panel++) {
                    multiply(rows, first, count, columns.values[panel], tiles);
                    finish(rows, first, count, panel, tiles, out);
                }
            }
        }
    }

    private void multiply(Panels rows, int first, int count, double[] panel, double[][] tiles) {
        for (double[] tile : tiles) {
            Arrays.fill(tile, 0);
        }
        for (int from = 0; from < dimension; from += DEPTH) {
            int to = Math.min(dimension, from + DEPTH);
            for (int t = 0; t * HEIGHT < count; t++) {
                VectorTiles.addProducts(rows.values[first / HEIGHT + t], panel, from, to, tiles[t]);
            }
        }
    }

    private void finish(Panels rows, int first, int count, int panel, double[][] tiles, double[][] out) {
        for (int r = 0; r < count; r++) {
            int row = first + r;
            if (!VectorTiles.distances(rows.norms[row], columns.norms, tiles[r / HEIGHT], r % HEIGHT, CANCELLED,
                    out[row], panel * WIDTH)) {
                VectorTiles.squares(rows.values[row / HEIGHT], r % HEIGHT, columns.values[panel], dimension, out[row],
                        panel * WIDTH);
            }
        }
    }

    /** Some points of a cloud, a few to a panel, with their squared norms. */
    private static final class Panels {
        final double[][] values;
        final double[] norms;

        Panels(double[][] cloud, int[] points, int each) {
            values = new double[points.length / each][cloud.length * each];
            norms = new double[points.length];
            for (int panel = 0; panel < values.length; panel++) {
                pack(cloud, points, panel * each, each, values[panel]);
            }
        }

        private void pack(double[][] cloud, int[] points, int first, int each, double[] panel) {
            for (int d = 0; d < cloud.length; d++) {
                double[] axis = cloud[d];
                for (int p = 0; p < each; p++) {
                    double value = axis[points[first + p]];
                    panel[d * each + p] = value;
                    norms[first + p] += value * value;
                }
            }
        }
    }
}
