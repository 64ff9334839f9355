package dev.greenkhorn.internal.geometry;

import java.util.Arrays;

/**
 * The entries of a sparse cost matrix. The API's own subclass is the source of a sparse {@code CostTensor}, which is
 * how a solve finds the entries again.
 */
public class SparseSource {
    private final EntryList entries;
    private final int columns;

    /** Takes the finite entries, and the number of columns. */
    public SparseSource(EntryList entries, int columns) {
        this.entries = entries;
        this.columns = columns;
    }

    /** The finite entries. */
    public EntryList entries() {
        return entries;
    }

    /** The number of columns. */
    public int columns() {
        return columns;
    }

    /** Reads it as a dense matrix in row-major order, with +∞ at each pair that is not stored. */
    public void read(long from, int count, double[] into, int at) {
        Arrays.fill(into, at, at + count, Double.POSITIVE_INFINITY);
        for (int done = 0; done < count; ) {
            int row = (int) ((from + done) / columns);
            int first = (int) ((from + done) % columns);
            int run = Math.min(count - done, columns - first);
            int found = entries.find(row, first);
            for (int e = found < 0 ? -found - 1 : found;
                    e < entries.starts()[row + 1] && entries.columns()[e] < first + run; e++) {
                into[at + done + entries.columns()[e] - first] = entries.costs()[e];
            }
            done += run;
        }
    }
}
