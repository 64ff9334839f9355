package dev.greenkhorn.internal.cpu.tensor;

/** The costs along the lines of a {@link LineLayout}. */
public interface CostLines {
    LineLayout layout();

    /** A new reader, for one thread. */
    Reader reader();

    /** Reads the lines of a slice in the layout's order. */
    interface Reader {
        /**
         * The line at an index, less its {@link #constant()}. The caller must not change the array.
         *
         * @param moved what {@link LineLayout#next} returned, or -1 at the start of a slice
         */
        double[] line(int[] index, int moved);

        /** The cost that all entries of that line share; it may be +∞. */
        double constant();
    }
}
