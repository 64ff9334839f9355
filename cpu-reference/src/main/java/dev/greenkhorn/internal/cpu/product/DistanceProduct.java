package dev.greenkhorn.internal.cpu.product;

import static dev.greenkhorn.internal.cpu.product.VectorTiles.WIDTH;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;

/**
 * Squared distances in many dimensions, as ‖x‖² + ‖y‖² − 2x·y by a {@link MatrixProduct}. It needs the Vector API.
 * Several threads may share one.
 *
 * <p>That formula cancels for points that are near each other. Those distances are computed again from differences, so
 * every distance keeps its relative accuracy, and equal points are at distance 0.
 */
public final class DistanceProduct {
    /** In fewer dimensions, subtracting coordinates is as fast. */
    public static final int MIN_DIMENSION = 24;

    /** The columns whose products become distances while they are still in the cache. */
    private static final int SPAN = 256;
    /** A distance below this share of ‖x‖² + ‖y‖² would have lost over six bits. */
    private static final double CANCELLED = 1.0 / 64;

    private final double[][] own;
    private final double[][] other;
    private final int dimension;
    /** By first column. The thread that first needs a span packs it. */
    private final ConcurrentMap<Integer, Span> spans = new ConcurrentHashMap<>();

    /** Both clouds are indexed by dimension and point, and must not change. It makes one copy of the second. */
    public DistanceProduct(double[][] own, double[][] other) {
        this.own = own;
        this.other = other;
        dimension = own.length;
    }

    /** Writes the distances from each of these points of the first cloud, to a padded row of its own. */
    public void rows(int[] points, double[][] out) {
        double[][] x = new double[points.length][dimension];
        double[] norms = new double[points.length];
        for (int d = 0; d < dimension; d++) {
            gather(own[d], points, x, d, norms);
        }
        int length = VectorOps.padded(other[0].length);
        MatrixView left = MatrixView.of(x, points.length, dimension);
        MatrixView all = MatrixView.of(out, points.length, length);
        MatrixProduct product = new MatrixProduct();
        for (int from = 0; from < length; from += SPAN) {
            Span span = spans.computeIfAbsent(from, this::pack);
            product.multiply(left, span.coordinates, all.block(0, from, points.length, span.norms.length));
            for (int r = 0; r < points.length; r++) {
                finish(x[r], norms[r], span, out[r], from);
            }
        }
    }

    private static void gather(double[] axis, int[] points, double[][] x, int d, double[] norms) {
        for (int r = 0; r < points.length; r++) {
            double value = axis[points[r]];
            x[r][d] = value;
            norms[r] += value * value;
        }
    }

    /** Turns one row's products with a span into distances. */
    private static void finish(double[] x, double norm, Span span, double[] out, int at) {
        int column = VectorTiles.distances(norm, span.norms, 0, CANCELLED, out, at);
        while (column < span.norms.length) {
            VectorTiles.squares(x, span.coordinates.array(column / WIDTH, 0), out, at + column);
            column = VectorTiles.distances(norm, span.norms, column + WIDTH, CANCELLED, out, at);
        }
    }

    /** The points in the padding are at the origin. */
    private Span pack(int from) {
        int count = Math.min(SPAN, other[0].length - from);
        Span span = new Span(dimension, VectorOps.padded(count));
        double[] values = new double[count];
        for (int d = 0; d < dimension; d++) {
            System.arraycopy(other[d], from, values, 0, count);
            span.coordinates.set(d, 0, MatrixView.of(values, 1, count));
            addSquares(values, span.norms);
        }
        return span;
    }

    private static void addSquares(double[] values, double[] sums) {
        for (int j = 0; j < values.length; j++) {
            sums[j] += values[j] * values[j];
        }
    }

    /** Some adjacent points of the second cloud, with their squared norms. */
    private static final class Span {
        final PackedMatrix coordinates;
        final double[] norms;

        Span(int dimension, int points) {
            coordinates = new PackedMatrix(dimension, points, VectorOps.best());
            norms = new double[points];
        }
    }
}
