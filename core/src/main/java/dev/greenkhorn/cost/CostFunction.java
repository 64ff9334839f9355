package dev.greenkhorn.cost;

/** A cost written in Java. It is called from several threads, and must always give one index the same value. */
@FunctionalInterface
public interface CostFunction {
    /**
     * Computes the cost of a tuple.
     *
     * @param index one point of each marginal. The function must neither keep nor change the array.
     * @return any finite number, or +∞ to forbid the tuple
     */
    double cost(int[] index);
}
