package dev.greenkhorn.internal.geometry;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * A cloud whose points lie on a grid, as an image's do. A squared distance between two of them is a sum over the axes,
 * so its kernel can be applied one axis at a time.
 *
 * @param axes the distinct values of each coordinate, in ascending order
 * @param cells for each point, its row-major place in the grid
 */
public record PointGrid(double[][] axes, int[] cells) {
    /** The most cells that a grid may have for each point, and the most values on one axis. */
    private static final int MAX_CELLS_PER_POINT = 64;
    private static final int LONGEST_AXIS = 4096;
    /** A cell costs an exp and a logarithm on each axis, which is about this many entries of a dense pass. */
    private static final int CELL_ENTRIES = 30;

    /** The grids of a cost with two marginals, if summing by them is faster than visiting every pair. */
    public static Optional<List<PointGrid>> ifWorthwhile(Cost cost) {
        return cost.squaredDistances()
                .filter(pairs -> pairs.shape().length == 2 && pairs.dimension() >= 2
                        && Math.min(pairs.shape()[0], pairs.shape()[1]) >= 4 * CELL_ENTRIES)
                .flatMap(pairs -> of(pairs.coordinates(0))
                        .flatMap(from -> of(pairs.coordinates(1)).map(to -> List.of(from, to))))
                .filter(both -> entries(both) < cost.entries());
    }

    /** The work of applying the kernel both ways, in entries of a dense pass. */
    public static double entries(List<PointGrid> both) {
        return both.get(0).entriesTo(both.get(1)) + both.get(1).entriesTo(both.get(0));
    }

    private static Optional<PointGrid> of(double[][] cloud) {
        int size = cloud[0].length;
        double[][] axes = new double[cloud.length][];
        int[] cells = new int[size];
        double count = 1;
        for (int d = 0; d < cloud.length; d++) {
            // Scattered points show in a short run, which saves sorting them all.
            if (size > 2 * LONGEST_AXIS && distinct(Arrays.copyOf(cloud[d], 2 * LONGEST_AXIS)).length > LONGEST_AXIS) {
                return Optional.empty();
            }
            axes[d] = distinct(cloud[d]);
            count *= axes[d].length;
            if (axes[d].length > LONGEST_AXIS || count > Math.min((double) MAX_CELLS_PER_POINT * size, 1 << 28)) {
                return Optional.empty();
            }
            for (int j = 0; j < size; j++) {
                cells[j] = cells[j] * axes[d].length + Arrays.binarySearch(axes[d], cloud[d][j] + 0.0);
            }
        }
        return Optional.of(new PointGrid(axes, cells));
    }

    /** The distinct values in ascending order. Adding zero turns −0 into 0, so that a binary search finds it. */
    private static double[] distinct(double[] values) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        int count = 0;
        for (double value : sorted) {
            if (count == 0 || value != sorted[count - 1]) {
                sorted[count++] = value + 0.0;
            }
        }
        return Arrays.copyOf(sorted, count);
    }

    /** The number of cells. */
    public int size() {
        return Arrays.stream(axes).mapToInt(axis -> axis.length).reduce(1, (a, b) -> a * b);
    }

    private double entriesTo(PointGrid other) {
        double entries = 0;
        double size = size();
        for (int d = axes.length - 1; d >= 0; d--) {
            size = size / axes[d].length * other.axes[d].length;
            // A product is a few times cheaper than an exp.
            entries += size > 1 << 28 ? Double.POSITIVE_INFINITY : size * (axes[d].length / 3.0 + CELL_ENTRIES);
        }
        return entries;
    }
}
