package dev.greenkhorn.internal.cpu.query;

import static dev.greenkhorn.internal.cpu.query.TiledCloud.TILE;

import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.sparse.LeastEntries;
import java.util.Arrays;

/**
 * Finds the least reduced costs of some rows under a squared distance, and skips each tile of columns that provably
 * holds none. With x̄ the centre of a row's tile and ȳ that of a column's,
 *
 * <pre>‖x − y‖² = ‖x̄ − y‖² + ‖x − ȳ‖² − ‖x̄ − ȳ‖² − 2·(x − x̄)·(y − ȳ).</pre>
 *
 * <p>So one row for x̄ serves its whole tile, and the bound loses only the last term, which is a product of two tiles'
 * widths. One thread uses an instance.
 */
final class TiledScan {
    /** Each term of a bound is lowered by this share of its size, which is far more than its rounding. */
    private static final double MARGIN = 1e-13;

    private final TiledCloud rows;
    private final TiledCloud columns;
    private final double weight;
    private final double[] f;
    private final double[] g;
    private final Scan scan;
    private final boolean transposed;
    private final LeastEntries found;
    private final double[] line;
    /** By tile of columns: the part of the bound that the rows of a tile share, and one row's bound on C − g. */
    private final double[] shared;
    private final double[] bounds;

    /** Offers entries to {@code found}, with the points of marginal k as rows. The distance's weight is positive. */
    TiledScan(TiledCloud rows, TiledCloud columns, double weight, Scan scan, int k, LeastEntries found) {
        this.rows = rows;
        this.columns = columns;
        this.weight = weight;
        this.scan = scan;
        transposed = k == 1;
        f = transposed ? scan.g() : scan.f();
        g = columns.inOrder(transposed ? scan.f() : scan.g());
        this.found = found;
        line = new double[g.length];
        shared = new double[columns.tiles];
        bounds = new double[columns.tiles];
    }

    /** Scans the rows of one tile. */
    void scan(int rowTile) {
        squaredDistances(rows.centres, rowTile, columns.points, line);
        squaredDistances(rows.centres, rowTile, columns.centres, shared);
        for (int tile = 0; tile < shared.length; tile++) {
            shared[tile] = leastOfCentre(tile) - (1 + MARGIN) * weight * shared[tile];
        }
        for (int p = rowTile * TILE; p < rows.end(rowTile); p++) {
            bound(p, rowTile);
            scanRow(p);
        }
    }

    /** A bound from below on C(x̄, y) − g over a tile of columns. */
    private double leastOfCentre(int tile) {
        double least = Double.POSITIVE_INFINITY;
        for (int q = tile * TILE; q < columns.end(tile); q++) {
            double value = (1 - MARGIN) * weight * line[q] - g[q];
            least = value < least ? value : least;
        }
        return least * (least > 0 ? 1 - MARGIN : 1 + MARGIN);
    }

    private void bound(int p, int rowTile) {
        System.arraycopy(shared, 0, bounds, 0, bounds.length);
        for (int d = 0; d < rows.points.length; d++) {
            double x = rows.points[d][p];
            addTerms(x, columns.centres[d], (1 - MARGIN) * weight,
                    2 * (1 + MARGIN) * weight * Math.abs(x - rows.centres[d][rowTile]), columns.halfWidths[d], bounds);
        }
    }

    private static void addTerms(double x, double[] centres, double factor, double slope, double[] halfWidths,
            double[] sums) {
        for (int tile = 0; tile < sums.length; tile++) {
            sums[tile] += factor * (x - centres[tile]) * (x - centres[tile]) - slope * halfWidths[tile];
        }
    }

    /** Takes the most promising tile first, so that the row's own bound falls early. */
    private void scanRow(int p) {
        int i = rows.order[p];
        // Among tiles that tie, each row takes another first, so that the same few columns are not listed for all.
        int first = p % bounds.length;
        double least = bounds[first];
        for (int tile = 0; tile < bounds.length; tile++) {
            if (bounds[tile] < least) {
                least = bounds[tile];
                first = tile;
            }
        }
        double potential = f[i] * (f[i] > 0 ? 1 + MARGIN : 1 - MARGIN);
        for (int step = 0; step < bounds.length; step++) {
            int tile = first + step < bounds.length ? first + step : first + step - bounds.length;
            if (bounds[tile] - potential <= found.bounds[i]) {
                offer(p, i, tile * TILE, columns.end(tile));
            }
        }
    }

    /** The loop is written out for four dimensions, since a tile is too short for a vector loop to pay. */
    private void offer(int p, int i, int from, int to) {
        double x0 = rows.padded[0][p];
        double x1 = rows.padded[1][p];
        double x2 = rows.padded[2][p];
        double x3 = rows.padded[3][p];
        double[] y0 = columns.padded[0];
        double[] y1 = columns.padded[1];
        double[] y2 = columns.padded[2];
        double[] y3 = columns.padded[3];
        double potential = f[i];
        double bound = found.bounds[i];
        for (int q = from; q < to; q++) {
            double cost = weight * (square(x0 - y0[q]) + square(x1 - y1[q]) + square(x2 - y2[q]) + square(x3 - y3[q]));
            // The potentials are subtracted in the key's order, so that both round alike.
            if ((transposed ? cost - g[q] - potential : cost - potential - g[q]) <= bound) {
                int j = columns.order[q];
                found.offer(i, transposed ? scan.key(j, i, cost) : scan.key(i, j, cost), j, cost);
                bound = found.bounds[i];
            }
        }
    }

    private static double square(double value) {
        return value * value;
    }

    private static void squaredDistances(double[][] from, int at, double[][] to, double[] into) {
        Arrays.fill(into, 0);
        for (int d = 0; d < from.length; d++) {
            addSquares(from[d][at], to[d], into);
        }
    }

    private static void addSquares(double x, double[] y, double[] sums) {
        for (int j = 0; j < sums.length; j++) {
            sums[j] += square(x - y[j]);
        }
    }
}
