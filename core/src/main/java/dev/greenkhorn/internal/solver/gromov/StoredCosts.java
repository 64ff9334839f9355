package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.PointCost;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.PointClouds;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import java.nio.DoubleBuffer;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Copies or computes the matrices of a Gromov-Wasserstein problem, and checks them. */
final class StoredCosts {
    /** Sums of the squares of larger costs could overflow. */
    private static final double LARGEST = 1e140;
    /** The fewest matrices of the plan's size that a solve holds at once: plans, gradients and their products. */
    private static final int PLAN_COPIES = 12;
    /** Those that the mixing of steps adds, at a positive η. */
    private static final int MIXING_COPIES = 8;
    /** A state is one array, with a matrix and two vectors. */
    private static final double MOST_ENTRIES = 2e9;

    private StoredCosts() {}

    /** Refuses spaces of these sizes if their matrices cannot be held in a heap of this many bytes. */
    static void requireRoom(double rows, double columns, boolean exact, double heapBytes) {
        int copies = PLAN_COPIES + (exact ? 0 : MIXING_COPIES);
        double longest = Math.max(rows, columns);
        double bytes = Double.BYTES
                * (rows * rows + columns * columns + longest * columns + copies * rows * columns);
        boolean addressable = longest * longest <= MOST_ENTRIES;
        if (!addressable || bytes > heapBytes) {
            throw new InvalidProblemException(ErrorCode.TOO_LARGE, String.format(Locale.ROOT, "Gromov-Wasserstein"
                    + " between %.0f and %.0f points stores matrices of at least %.1f GB, %s. Clouds under squared"
                    + " distances, with features or none, need no matrix", rows, columns, bytes / 1e9, addressable
                    ? String.format(Locale.ROOT, "but Java's heap has %.1f GB; raise -Xmx", heapBytes / 1e9)
                    : "which no array can hold"));
        }
    }

    /** The costs within space 0 or 1, in new arrays. */
    static double[][] within(GromovProblem problem, int k, int threads) {
        if (!problem.matrices().isEmpty()) {
            CostTensor matrix = problem.matrices().get(k);
            return read(matrix, matrix.name() + " (space " + (k + 1) + ")");
        }
        Measure cloud = problem.marginals().get(k);
        return between(List.of(cloud, cloud), problem.pointCosts().get(k), problem.constraints().labels().get(k),
                threads);
    }

    /** The cost M between the spaces, if there is one. */
    static Optional<double[][]> across(GromovProblem problem, int threads) {
        return problem.across().map(across -> across.tensor().map(cost -> read(cost, cost.name() + " (the cross cost)"))
                .orElseGet(() -> between(across.marginals(), across.pointCost(), "the features", threads)));
    }

    private static double[][] between(List<Measure> clouds, PointCost cost, String label, int threads) {
        int[] shape = clouds.stream().mapToInt(Measure::size).toArray();
        double[] entries = new double[shape[0] * shape[1]];
        CostScan.tabulate(new PointClouds(clouds.stream().map(Measure::points).toList(), k -> label,
                GroundCost.of(cost), Graph.complete()).costs(), threads, DoubleBuffer.wrap(entries));
        return read(view(shape, entries), "the cost between the points of " + label);
    }

    /** A matrix that is read where it is. */
    static CostTensor view(int[] shape, double[] entries) {
        return CostTensor.view(shape, (from, count, into, at) -> System.arraycopy(entries, (int) from, into, at,
                count));
    }

    /** Copies a matrix whose entries must all be finite. */
    private static double[][] read(CostTensor matrix, String name) {
        double[][] rows = new double[matrix.shape()[0]][matrix.shape()[1]];
        for (int i = 0; i < rows.length; i++) {
            Cutoff.check();
            double[] row = rows[i];
            matrix.read((long) i * row.length, row.length, row, 0);
            for (int k = 0; k < row.length; k++) {
                if (!(Math.abs(row[k]) <= LARGEST)) {
                    boolean finite = Double.isFinite(row[k]);
                    throw new InvalidProblemException(finite ? ErrorCode.OUT_OF_RANGE : ErrorCode.INVALID_VALUE,
                            name + " is " + row[k] + " at row " + (i + 1) + ", column " + (k + 1) + (finite
                            ? ", whose square could overflow; rescale the data"
                            : "; Gromov-Wasserstein needs a finite cost for every pair"
                            + (matrix.isSparse() ? ", so give the matrix in full" : "")));
                }
            }
        }
        return rows;
    }
}
