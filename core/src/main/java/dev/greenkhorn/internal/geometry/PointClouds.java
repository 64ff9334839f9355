package dev.greenkhorn.internal.geometry;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Setting;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.internal.geometry.ground.Formula;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntFunction;

/** Checks point clouds against their ground cost, and prepares them for engines. */
public final class PointClouds {
    private static final int SORTED_DIMENSIONS = 3;
    private static final int SORTED_POINTS = 8 * SpatialOrder.LEAF;

    private final double[][][] coordinates;
    private final double[][] edgeWeights;
    private final GroundCost groundCost;

    /**
     * Checks and maps the points.
     *
     * @param clouds for each marginal, one point a row
     * @param labels what to call each marginal in a message
     */
    public PointClouds(List<double[][]> clouds, IntFunction<String> labels, GroundCost groundCost, Graph graph) {
        int m = clouds.size();
        this.groundCost = groundCost;
        coordinates = new double[m][][];
        Arrays.setAll(coordinates, k -> groundCost.embedAll(clouds.get(k), labels.apply(k)));
        edgeWeights = new double[m][m];
        if (!(groundCost.scale() < 1e290)) {
            throw new InvalidProblemException(ErrorCode.OUT_OF_RANGE,
                    "the " + groundCost.name() + " cost overflows at the power "
                    + groundCost.power() + "; choose a lower one");
        }
        for (Graph.Edge edge : graph.edges(m)) {
            if (groundCost.isSingular() && edge.weight() < 0) {
                throw new InvalidProblemException(Setting.GRAPH, "under the " + groundCost.name()
                        + " cost an edge's weight must not be negative, not " + edge.weight());
            }
            edgeWeights[edge.from()][edge.to()] += groundCost.scale() * edge.weight();
            edgeWeights[edge.to()][edge.from()] += groundCost.scale() * edge.weight();
        }
    }

    /**
     * Refuses distinct points whose costs all round to 0, since any plan would then pass for the best. Beside an η
     * that the user gave, such costs do not matter.
     */
    public void refuseUnderflow() {
        double sum = 0;
        boolean distinct = false;
        for (int d = 0; d < coordinates[0].length; d++) {
            DoubleSummaryStatistics range = new DoubleSummaryStatistics();
            for (double[][] cloud : coordinates) {
                Arrays.stream(cloud[d]).forEach(range);
            }
            distinct |= range.getMax() > range.getMin();
            sum = groundCost.plusTerm(sum, range.getMax() - range.getMin());
            // The cost grows with each coordinate, so as a rule the first one settles it.
            if (groundCost.isSingular() || groundCost.scale() * groundCost.finish(sum) != 0) {
                return;
            }
        }
        if (distinct) {
            throw new InvalidProblemException(ErrorCode.OUT_OF_RANGE, "every " + groundCost.name()
                    + " cost underflows to 0, though the points differ; scale them up, or choose a lower power");
        }
    }

    /** The cost between all the points, where they are. */
    public PairCosts costs() {
        return new PairCosts(coordinates, edgeWeights, groundCost);
    }

    /** Sorts the supports of two large clouds in {@link SpatialOrder}, so that an engine can skip distant tiles. */
    public void sort(int[][] support, int threads) {
        if (groundCost.formula() == Formula.SQUARED && support.length == 2 && coordinates[0].length <= SORTED_DIMENSIONS
                && Math.min(support[0].length, support[1].length) >= SORTED_POINTS) {
            SpatialOrder.sortPair(coordinates, support, threads);
        }
    }

    /** With {@code offset} and a squared cost, each cloud moves to its own centre, which changes C by ⊕offsets. */
    public Geometry prepare(int[][] support, double[][] weights, boolean offset) {
        int m = coordinates.length;
        double[][][] kept = new double[m][][];
        double[][] centres = new double[m][];
        for (int k = 0; k < m; k++) {
            kept[k] = select(coordinates[k], support[k]);
            centres[k] = RobustMean.of(kept[k], weights[k]);
        }
        PairCosts full = costs();
        PairCosts plain = full.over(kept);
        double[][] offsets = Tuples.zeros(plain.shape());
        boolean apart = offset && groundCost.formula() == Formula.SQUARED;
        double[][][] centred = new double[m][][];
        for (int k = 0; k < m; k++) {
            centred[k] = shifted(kept[k], centres[apart ? k : 0]);
            for (int l = 0; apart && l < m; l++) {
                // ‖x + μ − y − ν‖² = ‖x − y‖² + 2(μ − ν)·x + 2(ν − μ)·y + ‖μ − ν‖², and each end takes its half.
                for (int d = 0; d < centres[k].length && edgeWeights[k][l] != 0; d++) {
                    double gap = centres[k][d] - centres[l][d];
                    for (int j = 0; j < offsets[k].length; j++) {
                        offsets[k][j] += edgeWeights[k][l] * gap * (2 * centred[k][d][j] + gap / 2);
                    }
                }
            }
        }
        // Under a singular cost the points are not moved: rounding could change which of them coincide.
        PairCosts reduced = groundCost.isSingular() ? plain : full.over(centred);
        return new Geometry(full, plain, reduced, offsets, reach(kept));
    }

    private double reach(double[][][] clouds) {
        double sum = 0;
        for (int d = 0; d < clouds[0].length; d++) {
            double low = Double.POSITIVE_INFINITY;
            double high = Double.NEGATIVE_INFINITY;
            for (double[][] cloud : clouds) {
                for (double x : cloud[d]) {
                    low = x < low ? x : low;
                    high = x > high ? x : high;
                }
            }
            sum = groundCost.plusTerm(sum, high - low);
        }
        double total = Arrays.stream(edgeWeights).flatMapToDouble(Arrays::stream).map(Math::abs).sum() / 2;
        return groundCost.isSingular() && Double.isFinite(sum) ? 0
                : total * (sum > 1e300 ? Math.max(sum, groundCost.finish(sum)) : groundCost.finish(sum));
    }

    static double[][] select(double[][] cloud, int[] points) {
        if (Arrays.equals(points, Tuples.range(cloud[0].length))) {
            return cloud;
        }
        return Arrays.stream(cloud).map(axis -> Arrays.stream(points).mapToDouble(j -> axis[j]).toArray())
                .toArray(double[][]::new);
    }

    private static double[][] shifted(double[][] cloud, double[] centre) {
        double[][] moved = new double[cloud.length][cloud[0].length];
        for (int d = 0; d < cloud.length; d++) {
            for (int j = 0; j < moved[d].length; j++) {
                moved[d][j] = cloud[d][j] - centre[d];
            }
        }
        return moved;
    }
}
