package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.geometry.SpatialOrder;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;

/** A cloud cut into tiles of nearby points, each with its bounding box. Arrays are by dimension first. */
final class TiledCloud {
    /** The points in a tile. */
    static final int TILE = 32;
    static final int MOST_DIMENSIONS = 4;

    /** The cloud's own index of each point, in the order of the tiles. */
    final int[] order;
    final double[][] points;
    /** The same, with zeros up to {@link #MOST_DIMENSIONS}. */
    final double[][] padded;
    final double[][] centres;
    final double[][] halfWidths;
    final int tiles;

    TiledCloud(double[][] cloud) {
        order = Tuples.range(cloud[0].length);
        SpatialOrder.sort(cloud, order, TILE);
        tiles = (order.length + TILE - 1) / TILE;
        points = Arrays.stream(cloud).map(this::inOrder).toArray(double[][]::new);
        padded = Arrays.copyOf(points, MOST_DIMENSIONS);
        Arrays.fill(padded, points.length, MOST_DIMENSIONS, new double[order.length]);
        centres = new double[cloud.length][tiles];
        halfWidths = new double[cloud.length][tiles];
        for (int d = 0; d < cloud.length; d++) {
            for (int tile = 0; tile < tiles; tile++) {
                double low = Double.POSITIVE_INFINITY;
                double high = Double.NEGATIVE_INFINITY;
                for (int p = tile * TILE; p < end(tile); p++) {
                    low = Math.min(low, points[d][p]);
                    high = Math.max(high, points[d][p]);
                }
                centres[d][tile] = low / 2 + high / 2;
                halfWidths[d][tile] = Math.max(high - centres[d][tile], centres[d][tile] - low);
            }
        }
    }

    /** One past the last point of a tile. */
    int end(int tile) {
        return Math.min(order.length, (tile + 1) * TILE);
    }

    /** A value for each point, in the order of the tiles. */
    double[] inOrder(double[] values) {
        double[] sorted = new double[order.length];
        for (int p = 0; p < sorted.length; p++) {
            sorted[p] = values[order[p]];
        }
        return sorted;
    }
}
