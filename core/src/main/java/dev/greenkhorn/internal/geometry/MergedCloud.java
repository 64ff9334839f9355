package dev.greenkhorn.internal.geometry;

import java.util.Arrays;

/**
 * A cloud in which each group of nearby points is merged at its mean. Nobody changes its arrays.
 *
 * @param means by dimension and group
 * @param weights the total of each group
 * @param groups the group of each point
 */
public record MergedCloud(double[][] means, double[] weights, int[] groups) {
    /** Groups the points, which are by dimension and point, as the leaves of a k-d tree with so many in a leaf. */
    public static MergedCloud of(double[][] cloud, double[] weights, int size) {
        int[] order = Tuples.range(weights.length);
        SpatialOrder.sort(cloud, order, size);
        int[] groups = new int[order.length];
        double[] totals = new double[(order.length + size - 1) / size];
        for (int p = 0; p < order.length; p++) {
            groups[order[p]] = p / size;
            totals[p / size] += weights[order[p]];
        }
        double[][] means = new double[cloud.length][totals.length];
        for (int d = 0; d < means.length; d++) {
            for (int j : order) {
                means[d][groups[j]] += weights[j] / totals[groups[j]] * cloud[d][j];
            }
        }
        return new MergedCloud(means, totals, groups);
    }

    /** The median cost from a point to the mean of its group, where this was made from marginal k of two. */
    public double spread(PairCosts pairs, int k) {
        PairCosts own = pairs.over(new double[][][] {pairs.coordinates(k), means});
        double[] costs = new double[groups.length];
        Arrays.setAll(costs, j -> own.pair(0, j, 1, groups[j]));
        Arrays.sort(costs);
        return costs[costs.length / 2];
    }
}
