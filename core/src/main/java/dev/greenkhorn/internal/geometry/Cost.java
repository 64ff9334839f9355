package dev.greenkhorn.internal.geometry;

import dev.greenkhorn.internal.geometry.ground.Formula;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;

/** A checked cost over the points of positive weight, as engines see it. Immutable, and safe to share. */
public interface Cost {
    /** The number of points of each marginal. Callers must not change the array. */
    int[] shape();

    /** One entry: finite, or +∞ for a forbidden tuple. */
    double at(int[] index);

    /** Writes to {@code into[0…]} the entries along one axis, whose place in {@code index} is ignored. */
    void line(int[] index, int axis, double[] into);

    /** The cost over some points of each marginal, which for a tensor must be in ascending order. */
    Cost restrictedTo(int[][] points);

    /** False if every entry is known to be finite. */
    boolean mayForbid();

    /**
     * Whether some finite entries may be huge numbers that stand for "forbidden". Only a user's own table can have
     * them, since a distance never does.
     */
    boolean mayHaveStandIns();

    /** This cost, if it is computed from points. It is then a sum of costs between pairs of marginals. */
    Optional<PairCosts> fromPoints();

    /** This cost, if it stores only the allowed pairs. A scan then reads it through {@link CostLine}. */
    default Optional<SparseCost> sparse() {
        return Optional.empty();
    }

    /** Writes to the index a random one of the {@link #entries}. */
    default void draw(SplittableRandom random, int[] index) {
        Arrays.setAll(index, k -> random.nextInt(shape()[k]));
    }

    /** This cost, if it is a sum of weighted squared distances, as grids and the skipping of tiles require. */
    default Optional<PairCosts> squaredDistances() {
        return fromPoints().filter(pairs -> pairs.groundCost().formula() == Formula.SQUARED);
    }

    /** Writes the part of the cost between point i of marginal k and each point of l. A tensor must have two axes. */
    void edgeLine(int k, int i, int l, double[] into);

    /** Calls the function for this kind of cost. Engines use it, so that a new kind cannot be overlooked. */
    <T> T match(Function<PairCosts, T> ifPoints, Function<DenseCost, T> ifTensor, Function<SparseCost, T> ifSparse);

    /** The number of entries that a scan visits: the stored ones of a sparse cost, and otherwise all tuples. */
    default double entries() {
        return tuples();
    }

    /** The number of tuples, which can pass the range of a long. */
    default double tuples() {
        double entries = 1;
        for (int size : shape()) {
            entries *= size;
        }
        return entries;
    }
}
