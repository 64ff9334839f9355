package dev.greenkhorn.internal.solver.exact;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.SpatialOrder;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.InfeasibleException;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * Guesses the potentials of a problem from the optimum of a coarser one, as Mérigot (2011) and Schmitzer (2016) do.
 * Nearby points of a cloud are merged at their mean, and a matrix keeps every few rows and columns. A guess changes
 * only the time that a solve takes. Every guess has f ⊕ g ≤ C, so it also bounds the optimum from below.
 */
final class CoarseToFine {
    /** The points that are merged into one. */
    private static final int GROUP = 4;
    /** A side with fewer points is not made coarser. */
    private static final int FEWEST_POINTS = 128;

    /**
     * Columns that chose rows at random would cover this share of them, 1 − 1/e. Between two samples of one
     * distribution they cover more, and a coarser problem then only cost time, on matrices of 200 to 2200 rows.
     */
    private static final double WELL_SPREAD = 0.63;

    private final int threads;
    private final BooleanSupplier stopped;
    private double visits;

    CoarseToFine(int threads, BooleanSupplier stopped) {
        this.threads = threads;
        this.stopped = stopped;
    }

    /** The entries that have been read so far. */
    double visits() {
        return visits;
    }

    /** A guess from nothing. */
    double[][] guess(Cost cost, double[][] weights) {
        Optional<double[][]> minima = cost.match(points -> Optional.empty(), DenseCost::minima,
                sparse -> Optional.empty());
        // Every few rows and columns of a sparse cost have too few pairs left for a plan.
        Optional<double[][]> refined = Math.max(weights[0].length, weights[1].length) < FEWEST_POINTS
                || cost.sparse().isPresent() || (minima.isPresent() && spreadsWell(cost, weights, minima.get()[0]))
                ? Optional.empty() : fromCoarser(cost, weights);
        if (refined.isPresent() && !cost.mayHaveStandIns()) {
            return refined.get();
        }
        // The rows and columns that a matrix keeps may meet only at stand-ins, and then mislead.
        double[][] plain = minima.orElseGet(() -> from(cost, new double[weights[1].length]));
        return refined.filter(duals -> value(duals, weights) > value(plain, weights)).orElse(plain);
    }

    /**
     * Whether the potentials f already give most columns of an assignment a best row of their own. With other weights
     * that says little: two images on one grid share every point, however far their mass must go.
     */
    private boolean spreadsWell(Cost cost, double[][] weights, double[] f) {
        if (weights[0].length != weights[1].length
                || !Arrays.stream(weights).allMatch(side -> Arrays.stream(side).allMatch(a -> a == side[0]))) {
            return false;
        }
        visits += cost.entries();
        int[] starts = new CostScan(cost, threads).cheapest(1, f.length, f).transposed(f.length).starts();
        long chosen = IntStream.range(0, f.length).filter(i -> starts[i] < starts[i + 1]).count();
        return chosen >= WELL_SPREAD * f.length;
    }

    /** A guess from potentials of the columns. */
    double[][] from(Cost cost, double[] g) {
        double[] f = transform(cost, 0, g);
        return new double[][] {f, transform(cost, 1, f)};
    }

    /** The dual objective Σ a·f + Σ b·g, less a bound on what rounding may have added to it or to the potentials. */
    static double value(double[][] duals, double[][] weights) {
        double[] terms = new double[duals[0].length + duals[1].length];
        for (int k = 0, at = 0; k < 2; k++) {
            for (int j = 0; j < duals[k].length; j++) {
                terms[at++] = weights[k][j] * (duals[k][j] - 0x1p-50 * Math.abs(duals[k][j]));
            }
        }
        return Arrays.stream(terms).sum();
    }

    private Optional<double[][]> fromCoarser(Cost cost, double[][] weights) {
        int[][] orders = {Tuples.range(weights[0].length), Tuples.range(weights[1].length)};
        cost.fromPoints().ifPresent(pairs -> {
            SpatialOrder.sort(pairs.coordinates(0), orders[0], GROUP);
            SpatialOrder.sort(pairs.coordinates(1), orders[1], GROUP);
        });
        double[][] merged = {sums(weights[0], orders[0]), sums(weights[1], orders[1])};
        Cost fineRows = coarsen(cost, 1, orders[1], weights[1]);
        Cost coarse = coarsen(fineRows, 0, orders[0], weights[0]);
        double[] g;
        try {
            double[][] start = guess(coarse, merged);
            // Once stopped, the time that is left goes to the transforms, which give the lower bound.
            g = stopped.getAsBoolean() ? start[1] : solve(coarse, merged, start);
        } catch (InfeasibleException | InvalidProblemException onlyOfTheCoarseProblem) {
            return Optional.empty();
        }
        double[] f = transform(fineRows, 0, g);
        return Optional.of(new double[][] {f, transform(cost, 1, f)});
    }

    /** The columns' potentials at the optimum, or as near to it as the limits allow. */
    private double[] solve(Cost cost, double[][] weights, double[][] start) {
        ColumnGeneration rounds = new ColumnGeneration(cost, weights, start, 0, new CostScan(cost, threads));
        boolean running = true;
        while (running && !rounds.isOptimal()) {
            running = !stopped.getAsBoolean() && rounds.round(stopped);
        }
        visits += rounds.scans() * cost.entries();
        return rounds.simplex.potentials.rounded()[1];
    }

    /** The cost with one point for each group of marginal k. */
    private static Cost coarsen(Cost cost, int k, int[] order, double[] weights) {
        int size = groupSize(order);
        int groups = (order.length + size - 1) / size;
        if (cost.fromPoints().isEmpty()) {
            int[][] kept = {Tuples.range(cost.shape()[0]), Tuples.range(cost.shape()[1])};
            kept[k] = Arrays.stream(Tuples.range(groups)).map(group -> order[group * size]).toArray();
            return cost.restrictedTo(kept);
        }
        PairCosts pairs = cost.fromPoints().get();
        double[] totals = sums(weights, order);
        double[][][] clouds = {pairs.coordinates(0), pairs.coordinates(1)};
        double[][] means = new double[pairs.dimension()][groups];
        for (int d = 0; d < means.length; d++) {
            for (int p = 0; p < order.length; p++) {
                means[d][p / size] += weights[order[p]] / totals[p / size] * clouds[k][d][order[p]];
            }
        }
        clouds[k] = means;
        return pairs.over(clouds);
    }

    private static int groupSize(int[] side) {
        return side.length < FEWEST_POINTS ? 1 : GROUP;
    }

    private static double[] sums(double[] weights, int[] order) {
        int size = groupSize(order);
        double[] sums = new double[(order.length + size - 1) / size];
        for (int p = 0; p < order.length; p++) {
            sums[p / size] += weights[order[p]];
        }
        return sums;
    }

    /** The c-transform onto marginal k. */
    private double[] transform(Cost cost, int k, double[] others) {
        double[] own = new CostScan(cost, threads).transform(k, cost.shape()[k], others);
        visits += cost.entries();
        return own;
    }
}
