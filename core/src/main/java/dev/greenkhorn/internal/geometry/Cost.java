package dev.greenkhorn.internal.geometry;

/** A checked cost over the points of positive weight, as engines see it. Immutable, and safe to share. */
public sealed interface Cost permits DenseCost, PairCosts {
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

    /** The number of entries, which can pass the range of a long. */
    default double entries() {
        double entries = 1;
        for (int size : shape()) {
            entries *= size;
        }
        return entries;
    }
}
