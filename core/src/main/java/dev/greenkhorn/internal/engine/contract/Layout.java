package dev.greenkhorn.internal.engine.contract;

import dev.greenkhorn.internal.geometry.Cost;
import java.util.Arrays;
import java.util.List;

/**
 * All that a {@link Contractor} will hold. Operations name the tables and the edges by their places here.
 *
 * <p>For a tree or a cycle, all tables and operands have the same rows, and a contractor may hold a block of them at a
 * time. Any other layout {@link #isWhole is whole}: a contractor holds all of it, or is not offered.
 *
 * @param rows the most rows of any run
 * @param heights by table, its rows
 * @param columns by table
 * @param operands the shape of every operand, if the layout is whole, and otherwise none
 */
public record Layout(int rows, int[] heights, int[] columns, List<Edge> edges, List<Shape> operands) {
    /** A layout whose tables all have the same rows, and whose operands have no views. */
    public Layout(int rows, int[] columns, List<Edge> edges) {
        this(rows, Arrays.stream(columns).map(width -> rows).toArray(), columns, edges, List.of());
    }

    /** The size of a matrix. */
    public record Shape(int rows, int columns) {}

    /**
     * A cost between two marginals, which are its sides 0 and 1.
     *
     * @param logWeights by side and point
     * @param passEntries the work of a pass by the edge's own engine, which a grid makes less than the cost's entries
     */
    public record Edge(Cost cost, double[][] logWeights, double passEntries) {}

    /** Whether the tables may differ in their rows, and there may be views and {@link Operation.Multiply}. */
    public boolean isWhole() {
        return !operands.isEmpty();
    }

    /** The entries in one row of all the tables together. */
    public double rowEntries() {
        return Arrays.stream(columns).asDoubleStream().sum();
    }
}
