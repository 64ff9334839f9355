package dev.greenkhorn.internal.geometry;

import java.util.Arrays;

/**
 * Some finite entries of a cost between two marginals, in compressed sparse rows. Nobody changes its arrays.
 *
 * @param starts row i holds the entries from {@code starts[i]} up to {@code starts[i + 1]}
 * @param columns the column of each entry, ascending within a row
 * @param costs the cost of each entry
 */
public record EntryList(int[] starts, int[] columns, double[] costs) {
    /** The number of rows. */
    public int rows() {
        return starts.length - 1;
    }

    /** The number of entries. */
    public int size() {
        return starts[rows()];
    }

    /** The place of an entry. If it is not listed, −1 less the place that it would have. */
    public int find(int row, int column) {
        return Arrays.binarySearch(columns, starts[row], starts[row + 1], column);
    }

    /** The entries that are in either list. */
    public EntryList union(EntryList other) {
        int[] allStarts = new int[starts.length];
        int[] allColumns = new int[size() + other.size()];
        double[] allCosts = new double[allColumns.length];
        int size = 0;
        for (int i = 0; i < rows(); i++) {
            int e = starts[i];
            int o = other.starts[i];
            while (e < starts[i + 1] || o < other.starts[i + 1]) {
                int mine = e < starts[i + 1] ? columns[e] : Integer.MAX_VALUE;
                int theirs = o < other.starts[i + 1] ? other.columns[o] : Integer.MAX_VALUE;
                allColumns[size] = Math.min(mine, theirs);
                allCosts[size++] = mine <= theirs ? costs[e] : other.costs[o];
                e += mine <= theirs ? 1 : 0;
                o += theirs <= mine ? 1 : 0;
            }
            allStarts[i + 1] = size;
        }
        return new EntryList(allStarts, Arrays.copyOf(allColumns, size), Arrays.copyOf(allCosts, size));
    }

    /** The same entries with rows and columns exchanged. The rows of this list need not be in ascending order. */
    public EntryList transposed(int columnCount) {
        int[] newStarts = new int[columnCount + 1];
        for (int e = 0; e < size(); e++) {
            newStarts[columns[e] + 1]++;
        }
        for (int j = 0; j < columnCount; j++) {
            newStarts[j + 1] += newStarts[j];
        }
        int[] next = newStarts.clone();
        int[] newColumns = new int[size()];
        double[] newCosts = new double[size()];
        for (int i = 0; i < rows(); i++) {
            for (int e = starts[i]; e < starts[i + 1]; e++) {
                int at = next[columns[e]]++;
                newColumns[at] = i;
                newCosts[at] = costs[e];
            }
        }
        return new EntryList(newStarts, newColumns, newCosts);
    }
}
