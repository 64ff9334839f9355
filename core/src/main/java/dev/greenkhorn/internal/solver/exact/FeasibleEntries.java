package dev.greenkhorn.internal.solver.exact;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.flow.AllowedPairs;
import dev.greenkhorn.internal.geometry.flow.MaximumFlow;
import dev.greenkhorn.internal.plan.SparseEntries;
import java.util.Arrays;

/**
 * The entries of a plan that avoids forbidden pairs and stand-ins as far as it can, whatever it costs. Under a mask
 * such as a triangle, which allows few plans, pricing would find them only one or two in a scan.
 */
final class FeasibleEntries {
    /** A cost that is this many times any that the basis holds is taken for a stand-in. */
    private static final double STAND_IN_RATIO = 1024;

    private FeasibleEntries() {}

    static EntryList of(Cost cost, double[][] weights, SpanningTree basis) {
        SparseEntries.Builder builder = new SparseEntries.Builder();
        if (AllowedPairs.fit(cost)) {
            double largest = Double.MIN_NORMAL;
            for (int node = 0; node < basis.root; node++) {
                largest = Math.max(largest, basis.isArtificial(node) ? 0 : Math.abs(basis.cost[node]));
            }
            MaximumFlow flow = new MaximumFlow(AllowedPairs.below(cost, STAND_IN_RATIO * largest), weights[0],
                    weights[1]);
            flow.maximise();
            flow.forEach(builder::add);
        }
        // The flow gives its entries column by column.
        int[][] points = builder.build().points();
        int[] starts = new int[weights[1].length + 1];
        Arrays.stream(points[1]).forEach(j -> starts[j + 1]++);
        for (int j = 1; j < starts.length; j++) {
            starts[j] += starts[j - 1];
        }
        double[] costs = new double[points[0].length];
        Arrays.setAll(costs, e -> cost.at(new int[] {points[0][e], points[1][e]}));
        return new EntryList(starts, points[0], costs).transposed(weights[0].length);
    }
}
