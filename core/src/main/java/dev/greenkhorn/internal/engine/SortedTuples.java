package dev.greenkhorn.internal.engine;

import dev.greenkhorn.internal.geometry.symmetric.SymmetricCost;

/** Visits only the sorted tuples of identical marginals, which share one potential. That is about m! times fewer. */
public record SortedTuples(SymmetricCost cost) implements Summation {
    /**
     * In entries of a dense pass: a tuple's part in a matrix product, and a prefix that lacks two points. They were
     * fitted to warm passes of three to seven marginals.
     */
    private static final double PRODUCT_TUPLE = 0.3;
    private static final double BLOCK = 180;
    /** The same for a tensor, whose prefixes lack one point. */
    private static final double TENSOR_TUPLE = 1.2;
    private static final double LINE = 70;
    /** One pass over more tuples than this takes seconds. */
    private static final double MOST_ORDINARY_TUPLES = 1e10;

    @Override
    public Way way() {
        return Way.SORTED_TUPLES;
    }

    @Override
    public double entries() {
        return cost.sortedTuples(cost.marginals());
    }

    /** The time of a pass, in entries of a dense one. */
    public double work() {
        return cost.isOfPairs() ? PRODUCT_TUPLE * entries() + BLOCK * cost.sortedTuples(cost.marginals() - 2)
                : TENSOR_TUPLE * entries() + LINE * cost.sortedTuples(cost.marginals() - 1);
    }

    @Override
    public double stepWork(Goal goal) {
        return work();
    }

    /** Whether a solve may make the potentials unequal now and then, which takes passes over all the tuples. */
    public boolean affordsUnequalPotentials() {
        return cost.cost().tuples() <= MOST_ORDINARY_TUPLES;
    }

    @Override
    public String reason() {
        return "the " + cost.marginals() + " marginals are identical and the cost is symmetric, so they share one"
                + " potential, and " + Summation.count(entries()) + " sorted tuples stand for all "
                + Summation.count(cost.cost().tuples());
    }
}
