package dev.greenkhorn;

import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.PointCost;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.PointClouds;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import java.nio.DoubleBuffer;
import java.util.List;

/**
 * The cost between every point of one cloud and every point of another, as POT's {@code dist} gives it. It is computed
 * on demand, on all cores. Distances keep their relative accuracy, so equal points are at distance 0. Immutable.
 *
 * <p>A solve needs no such matrix, and is faster if it is given the points.
 */
public final class CostMatrix {
    /** The longest array that every JVM can make. */
    private static final int MOST_ENTRIES = Integer.MAX_VALUE - 8;

    private final PairCosts costs;

    private CostMatrix(PairCosts costs) {
        this.costs = costs;
    }

    /**
     * Describes the matrix between two clouds.
     *
     * @param from one point in each row, for the rows of the matrix
     * @param to one point in each row, for its columns
     * @param cost the cost of a pair of points
     * @return the matrix
     * @throws InvalidProblemException if a cloud is empty, the dimensions differ, a coordinate is not finite or does
     *     not suit the cost, or the matrix has more entries than an array can hold
     */
    public static CostMatrix of(double[][] from, double[][] to, PointCost cost) {
        Problem checked = Problem.of(Measure.uniform(from), Measure.uniform(to));
        if ((long) from.length * to.length > MOST_ENTRIES) {
            throw new InvalidProblemException(ErrorCode.TOO_LARGE, "a cost matrix of " + from.length + " by "
                    + to.length + " entries does not fit in an array; solve from the points instead");
        }
        return new CostMatrix(new PointClouds(List.of(from, to), checked.labels()::get, GroundCost.of(cost),
                Graph.complete()).costs());
    }

    /** {@return the entries in row-major order, as a cost tensor takes them} */
    public double[] toArray() {
        double[] entries = new double[(int) costs.entries()];
        writeTo(DoubleBuffer.wrap(entries));
        return entries;
    }

    /**
     * Writes the entries in row-major order, for example to memory outside the heap.
     *
     * @param into takes them from its position on, which does not move
     * @throws InvalidProblemException if the buffer has too little room
     */
    public void writeTo(DoubleBuffer into) {
        if (into.remaining() < costs.entries()) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE, "the cost matrix has " + (int) costs.entries()
                    + " entries, but the buffer has room for " + into.remaining());
        }
        CostScan.tabulate(costs, Options.defaults().threads(), into.slice());
    }
}
