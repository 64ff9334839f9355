package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.engine.latent.GaussSums;
import dev.greenkhorn.internal.geometry.latent.CentredClouds;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import dev.greenkhorn.internal.gpu.latent.DeviceGaussSums;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Holds a device's sums over a latent grid to their definition. */
final class LatentComparison {
    private LatentComparison() {}

    /** A coarse grid for two clouds. */
    static LatentGrid grid(int dimension, int points, double eta) {
        return LatentGrid.of(CentredClouds.of(Instances.latent(eta, dimension, 2, points).cost()).orElseThrow(), eta,
                1e-3).orElseThrow();
    }

    /** Spreads and gathers the second cloud. In a wide range a few terms make up a sum, and in a narrow one all do. */
    static void compare(Accelerator device, double launchScale, LatentGrid grid, boolean rough, double... ranges) {
        int points = grid.clouds().shape()[1];
        double[][] nodes = IntStream.range(0, grid.clouds().dimension()).mapToObj(grid::coordinates)
                .toArray(double[][]::new);
        Random random = new Random(points);
        try (GaussSums sums = new DeviceGaussSums("device:0", device, grid, 2, launchScale)) {
            sums.load(grid, rough);
            for (double range : ranges) {
                double tolerance = rough ? 5e-5 + 5e-7 * range : 1e-11 + 1e-14 * range;
                double[] levels = random.doubles(points, 1e3 - range, 1e3).toArray();
                double[] field = new double[grid.size()];
                sums.spread(1, levels, field);
                for (int node : sample(field.length)) {
                    double right = logSum(points, j -> levels[j] + exponent(grid, nodes, j, node));
                    assertThat(field[node]).as("node %d", node).isCloseTo(right, within(tolerance));
                }
                double[] given = random.doubles(field.length, -range, 0).toArray();
                double[] found = new double[points];
                sums.gather(1, given, grid.patches(), found);
                for (int j : sample(points)) {
                    double right = logSum(given.length, node -> given[node] + exponent(grid, nodes, j, node));
                    assertThat(found[j]).as("point %d", j).isCloseTo(right, within(tolerance));
                }
            }
        }
    }

    /** All of a few hundred, or a few hundred of more, with the last. */
    private static int[] sample(int count) {
        return IntStream.iterate(count - 1, i -> i >= 0, i -> i - (count / 300 | 1)).toArray();
    }

    private static double exponent(LatentGrid grid, double[][] nodes, int j, int node) {
        double squares = 0;
        for (int d = 0; d < nodes.length; d++) {
            double gap = grid.clouds().coordinate(1, d, j) - nodes[d][node];
            squares += gap * gap;
        }
        return -grid.sharpness(1) * squares;
    }

    private static double logSum(int count, IntToDoubleFunction term) {
        double top = IntStream.range(0, count).mapToDouble(term).max().orElseThrow();
        return top + Math.log(IntStream.range(0, count).mapToDouble(i -> Math.exp(term.applyAsDouble(i) - top)).sum());
    }
}
