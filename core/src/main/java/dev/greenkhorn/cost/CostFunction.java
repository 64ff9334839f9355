package dev.greenkhorn.cost;

/** A cost written in Java. It is called from several threads, and must always give one index the same value. */
@FunctionalInterface
public interface CostFunction {
    /**
     * Returns the cost of a tuple: any finite number, or +∞ to forbid the tuple.
     *
     * @param index one point of each marginal; neither keep nor change the array
     */
    double cost(int[] index);
}
