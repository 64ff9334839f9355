package dev.greenkhorn.internal.geometry;

import dev.greenkhorn.cost.CostTensor;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntPredicate;

/**
 * The points of some clouds that lie far from all the rest, as a code for a missing value does. Such a point's
 * potential is as large as its cost, and so has too few digits after the point to give it the right mass.
 */
public final class FarPoints {
    /** A far point's cost to the middle of the other clouds is over this many η, and over this many typical ones. */
    private static final double OVER_ETA = 1e4;
    private static final double OVER_TYPICAL = 100;
    /** The most entries of a matrix, and of a tensor, that are worth reading one by one for a far point's sake. */
    private static final double MOST_PAIRS = 1L << 31;
    private static final double MOST_TUPLES = 1L << 26;

    private final double[][] costs;

    private FarPoints(double[][] costs) {
        this.costs = costs;
    }

    /** The far points, if the cost is a distance and there are any. */
    public static Optional<FarPoints> of(Geometry geometry, double eta) {
        if (geometry.plain().fromPoints().isEmpty() || geometry.reach() < OVER_ETA * eta) {
            return Optional.empty();
        }
        PairCosts cost = geometry.plain().fromPoints().orElseThrow();
        int[] middles = new int[cost.shape().length];
        Arrays.setAll(middles, k -> middle(cost.coordinates(k)));
        double[][] costs = Tuples.zeros(cost.shape());
        for (int k = 0; k < costs.length; k++) {
            double[] line = costs[k];
            cost.line(middles, k, line);
            double limit = Math.max(OVER_ETA * eta, OVER_TYPICAL * Math.abs(RobustMean.median(line)));
            Arrays.setAll(line, j -> Math.abs(line[j]) > limit ? Math.abs(line[j]) : 0);
        }
        return Optional.of(new FarPoints(costs)).filter(far -> far.largest(k -> true) > 0);
    }

    /** The cost between a point and the middle of the other clouds, or 0 if the point is not far. */
    public double cost(int k, int j) {
        return costs[k][j];
    }

    /**
     * The same geometry with each point's least cost moved into its offset, if rounding would otherwise change a far
     * point's mass by more than the tolerance. Engines take offsets only from a tensor, so the reduced cost becomes
     * one. The result is empty if there is no need, or if that tensor would be too large.
     *
     * @param fixed the marginals whose potentials can take up a term of the cost
     */
    public static Optional<Geometry> absorbed(Geometry geometry, double eta, IntPredicate fixed, double tolerance,
            int threads) {
        if (Math.ulp(geometry.reach() / eta) <= tolerance
                || of(geometry, eta).filter(far -> far.largest(fixed) > 0
                        && Math.ulp(far.largest(fixed) / eta) > tolerance).isEmpty()) {
            return Optional.empty();
        }
        PairCosts cost = geometry.reduced().fromPoints().orElseThrow();
        int[] shape = cost.shape();
        if (cost.entries() > (shape.length == 2 ? MOST_PAIRS : MOST_TUPLES)) {
            return Optional.empty();
        }
        CostTensor tensor = shape.length == 2 ? matrix(cost) : CostTensor.of(shape, cost::at);
        Geometry table = Tensors.prepare(tensor, Arrays.stream(shape).mapToObj(Tuples::range).toArray(int[][]::new),
                fixed, threads);
        double[][] offsets = Tuples.zeros(shape);
        for (int k = 0; k < shape.length; k++) {
            for (int j = 0; j < shape[k]; j++) {
                offsets[k][j] = geometry.offsets()[k][j] + table.offsets()[k][j];
            }
        }
        return Optional.of(new Geometry(geometry.full(), geometry.plain(), table.reduced(), offsets, geometry.reach()));
    }

    private double largest(IntPredicate marginals) {
        return Arrays.stream(Tuples.range(costs.length)).filter(marginals).mapToObj(k -> costs[k])
                .flatMapToDouble(Arrays::stream).max().orElse(0);
    }

    private static CostTensor matrix(PairCosts cost) {
        int columns = cost.shape()[1];
        return CostTensor.view(cost.shape(), (from, count, into, at) -> {
            int done = 0;
            while (done < count) {
                int i = (int) ((from + done) / columns);
                int j = (int) ((from + done) % columns);
                int run = Math.min(count - done, columns - j);
                if (j == at + done) {
                    cost.edgeLine(0, i, 1, j, run, into, j);
                } else {
                    for (int e = 0; e < run; e++) {
                        into[at + done + e] = cost.pair(0, i, 1, j + e);
                    }
                }
                done += run;
            }
        });
    }

    /** The point that is nearest to the cloud's median. */
    private static int middle(double[][] cloud) {
        double[] distances = RobustMean.distancesFromMedian(cloud);
        return Arrays.stream(Tuples.range(distances.length)).reduce((i, j) -> distances[j] < distances[i] ? j : i)
                .orElseThrow();
    }
}
