package dev.greenkhorn.internal.gpu.latent;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.contract.LogSum;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import dev.greenkhorn.internal.geometry.latent.LatentGrid.Patch;
import dev.greenkhorn.internal.gpu.kernel.Real;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Repeats a few of a device's sums over a latent grid, term by term. That stands in for a check of the marginals, whose
 * tuples may be far too many to visit.
 */
final class GaussSumCheck {
    /** The host repeats two results of a marginal's first call, and then of one call in this many. */
    private static final int PERIOD = 64;
    /** The allowed error of a logarithm: a constant, and a share of the size of its terms. */
    private static final double FLOAT_TOLERANCE = 3e-3;
    private static final double FLOAT_ROUNDING = 1e-5;
    private static final double DOUBLE_TOLERANCE = 1e-10;
    private static final double DOUBLE_ROUNDING = 1e-13;

    private final Real real;
    private final int[] spreads;
    private final int[] gathers;

    GaussSumCheck(Real real, int marginals) {
        this.real = real;
        spreads = new int[marginals];
        gathers = new int[marginals];
    }

    /** Takes a spread once it has run, and the size of its exponents. Throws if it went wrong. */
    void spread(LatentGrid grid, int k, double[] levels, double[] field, double size) {
        if (spreads[k]++ % PERIOD == 0) {
            double[][] nodes = nodes(grid);
            // A launch or a buffer that falls short shows in the last.
            for (int node : new int[] {field.length - 1, field.length / 3}) {
                LogSum right = new LogSum();
                for (int j = 0; j < levels.length; j++) {
                    right.add(levels[j] + logGaussian(grid, k, j, nodes, node));
                }
                expect(grid, k, nodes, node, field[node], right.value(), size);
            }
        }
    }

    /** The same for a gather, whose kernels took the point {@code last} last. */
    void gather(LatentGrid grid, int k, double[] field, List<Patch> patches, double[] logSums, int last, double size) {
        if (gathers[k]++ % PERIOD == 0) {
            double[][] nodes = nodes(grid);
            for (int j : new int[] {last, logSums.length / 3}) {
                LogSum right = new LogSum();
                patches.stream().flatMapToInt(patch -> IntStream.range(patch.start(), patch.start() + patch.size()))
                        .forEach(node -> right.add(field[node] + logGaussian(grid, k, j, nodes, node)));
                expect(grid, k, nodes, patches.get(0).start(), logSums[j], right.value(), size);
            }
        }
    }

    /** Far from the origin, the rounding of a node's coordinates counts too. */
    private void expect(LatentGrid grid, int k, double[][] nodes, int node, double found, double right, double size) {
        double terms = size + Math.abs(right);
        double far = IntStream.range(0, nodes.length).mapToDouble(d -> Math.abs(nodes[d][node])).sum();
        double allowed = DOUBLE_ROUNDING * far * Math.sqrt(grid.sharpness(k) * (1 + size))
                + (real == Real.FLOAT ? FLOAT_TOLERANCE + FLOAT_ROUNDING * terms
                        : DOUBLE_TOLERANCE + DOUBLE_ROUNDING * terms);
        if (!(Math.abs(found - right) <= allowed)) {
            throw new DeviceUnavailableException("it computed " + found + " for a sum over the latent grid that is "
                    + right + "; update the device's driver, or use the CPU");
        }
    }

    private static double[][] nodes(LatentGrid grid) {
        return IntStream.range(0, grid.clouds().dimension()).mapToObj(grid::coordinates).toArray(double[][]::new);
    }

    private static double logGaussian(LatentGrid grid, int k, int point, double[][] nodes, int node) {
        double squares = 0;
        for (int d = 0; d < nodes.length; d++) {
            double difference = grid.clouds().coordinate(k, d, point) - nodes[d][node];
            squares += difference * difference;
        }
        return -grid.sharpness(k) * squares;
    }
}
