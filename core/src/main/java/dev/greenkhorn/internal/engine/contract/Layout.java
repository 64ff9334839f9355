package dev.greenkhorn.internal.engine.contract;

import dev.greenkhorn.internal.geometry.Cost;
import java.util.Arrays;
import java.util.List;

/**
 * All that a {@link Contractor} will hold. Operations name the tables and the edges by their places here.
 *
 * @param rows the rows that the caller has to work through
 * @param columns by table
 */
public record Layout(int rows, int[] columns, List<Edge> edges) {
    /**
     * A cost between two marginals, which are its sides 0 and 1.
     *
     * @param logWeights by side and point
     * @param passEntries the work of a pass by the edge's own engine, which a grid makes less than the cost's entries
     */
    public record Edge(Cost cost, double[][] logWeights, double passEntries) {}

    /** The entries in one row of all the tables together. */
    public double rowEntries() {
        return Arrays.stream(columns).asDoubleStream().sum();
    }
}
