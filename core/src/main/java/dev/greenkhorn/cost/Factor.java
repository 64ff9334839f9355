package dev.greenkhorn.cost;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A term of a cost that depends on only a few marginals. Immutable.
 *
 * <p>A sum of factors is never written out as a tensor. If its graph has treewidth w, and each marginal has n points,
 * a pass takes about n<sup>w+1</sup> operations for each marginal. An entry is finite, or +∞ to forbid every tuple
 * that has it. Factors over the same marginals add up.
 *
 * <pre>{@code
 * // A chain of eight clouds, closed by a matrix with a row for each point of the last.
 * Problem flow = Problem.of(clouds).withGraph(Graph.chain()).withFactors(Factor.of(matrix, 7, 0));
 * }</pre>
 */
public final class Factor {
    private final int[] marginals;
    private final String name;
    private final @Nullable CostTensor table;
    private final @Nullable CostFunction function;
    private final @Nullable PointCost pointCost;
    private final double weight;

    private Factor(int[] marginals, @Nullable String name, @Nullable CostTensor table, @Nullable CostFunction function,
            @Nullable PointCost pointCost, double weight) {
        this.marginals = marginals.clone();
        this.table = table;
        this.function = function;
        this.pointCost = pointCost;
        this.weight = weight;
        String list = Arrays.stream(marginals).mapToObj(k -> Long.toString(k + 1L)).collect(Collectors.joining(","));
        this.name = name == null ? "the factor on " + list : name;
        if (marginals.length == 0 || Arrays.stream(marginals).filter(k -> k >= 0).distinct().count()
                < marginals.length) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    "a factor needs one or more different marginals, not '" + list + "' (counted from 1)");
        }
    }

    /**
     * Makes a factor from a table.
     *
     * @param table has an axis for each marginal. For one marginal it is a single row or column. A sparse matrix
     *     forbids the pairs that it leaves out.
     * @param marginals the marginal of each axis, counted from 0, in any order
     * @return the factor
     * @throws InvalidProblemException if a marginal is repeated or negative, or the table has other axes
     */
    public static Factor of(CostTensor table, int... marginals) {
        Factor factor = new Factor(marginals, null, table, null, null, 1);
        int[] shape = table.shape();
        if (marginals.length == 1 ? Arrays.stream(shape).filter(n -> n > 1).count() > 1
                : shape.length != marginals.length) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE, factor.name + " needs " + (marginals.length == 1
                    ? "one row or column" : marginals.length + " axes") + ", but " + table.name() + " has the shape "
                    + Arrays.toString(shape));
        }
        return factor;
    }

    /**
     * Copies a matrix of costs between two marginals.
     *
     * @param matrix the cost of each pair
     * @param rows the marginal that has a point for each row, counted from 0
     * @param columns the marginal that has a point for each column
     * @return the factor
     * @throws InvalidProblemException if the marginals are the same or negative, or the matrix is empty or ragged
     */
    public static Factor of(double[][] matrix, int rows, int columns) {
        return of(CostTensor.of(matrix), rows, columns);
    }

    /**
     * Copies a cost for each point of one marginal. It changes the plan only if that marginal is free, unbalanced or
     * partial.
     *
     * @param costs one for each point
     * @param marginal counted from 0
     * @return the factor
     * @throws InvalidProblemException if the marginal is negative, or there are no costs
     */
    public static Factor of(double[] costs, int marginal) {
        return of(CostTensor.of(new int[] {costs.length, 1}, costs), marginal);
    }

    /**
     * Makes a factor from a function. A solve tabulates it if the table fits in memory.
     *
     * @param function gets a point of each of these marginals, in their order here
     * @param marginals counted from 0
     * @return the factor
     * @throws InvalidProblemException if there is no marginal, or one is repeated or negative
     */
    public static Factor of(CostFunction function, int... marginals) {
        return new Factor(marginals, null, null, function, null, 1);
    }

    /**
     * Makes an edge that has a ground cost of its own.
     *
     * @param cost the cost of a pair of points
     * @param edge two marginals whose points have the same dimension, and the weight that multiplies the cost
     * @return the factor
     */
    public static Factor of(PointCost cost, Graph.Edge edge) {
        return new Factor(new int[] {edge.from(), edge.to()}, null, null, null, cost, edge.weight());
    }

    /**
     * Names this factor for error messages.
     *
     * @param newName the name, such as that of its file
     * @return the same factor under that name
     */
    public Factor named(String newName) {
        return new Factor(marginals, newName, table, function, pointCost, weight);
    }

    /** {@return the name used in error messages} */
    public String name() {
        return name;
    }

    /** {@return the marginal of each axis, counted from 0} */
    public int[] marginals() {
        return marginals.clone();
    }

    /** {@return the length of each axis, if this factor was given as a table} */
    public Optional<int[]> shape() {
        return Optional.ofNullable(table).map(given -> marginals.length > 1 ? given.shape()
                : new int[] {(int) given.entries()});
    }

    /** {@return the ground cost, if this factor is computed from points} */
    public Optional<PointCost> pointCost() {
        return Optional.ofNullable(pointCost);
    }

    /** {@return the weight that multiplies the ground cost} It is 1 for any other factor. */
    public double weight() {
        return weight;
    }

    /**
     * Gives the entries of a table or a function. Those over one marginal are a single column.
     *
     * @param sizes the number of points of every marginal of the problem
     * @return the entries, or empty if this factor is computed from points
     */
    public Optional<CostTensor> table(int[] sizes) {
        boolean single = marginals.length == 1;
        int[] shape = single ? new int[] {sizes[marginals[0]], 1}
                : Arrays.stream(marginals).map(k -> sizes[k]).toArray();
        Function<CostFunction, CostTensor> computed = given -> CostTensor.of(shape,
                single ? index -> given.cost(new int[] {index[0]}) : given);
        return Optional.ofNullable(table).map(given -> single ? CostTensor.view(shape, given::read) : given)
                .or(() -> Optional.ofNullable(function).map(computed)).map(entries -> entries.named(name));
    }
}
