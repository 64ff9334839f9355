package dev.greenkhorn.internal.geometry;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Message;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Checks a sparse matrix in one of SciPy's three layouts, and brings it to sorted rows. Entries may come in any order.
 * One of +∞ is dropped. A pair that is given twice is refused, since neither a sum nor a choice is sure to be meant.
 *
 * <p>Each method takes over its arrays, and may change them. Faults are an {@link InvalidProblemException}.
 */
public final class SparseLayouts {
    private SparseLayouts() {}

    /** From the row and the column of each entry (COO). */
    public static SparseSource ofPairs(int rows, int columns, int[] rowIndices, int[] columnIndices, double[] costs) {
        checkShape(rows, columns);
        checkIndices("row", rowIndices, rows, costs.length);
        checkIndices("column", columnIndices, columns, costs.length);
        int[] starts = new int[rows + 1];
        boolean grouped = true;
        for (int e = 0; e < costs.length; e++) {
            starts[rowIndices[e] + 1]++;
            grouped &= e == 0 || rowIndices[e - 1] <= rowIndices[e];
        }
        for (int i = 0; i < rows; i++) {
            starts[i + 1] += starts[i];
        }
        if (grouped) {
            return tidied(new EntryList(starts, columnIndices, costs), columns);
        }
        EntryList list = new EntryList(starts, new int[costs.length], new double[costs.length]);
        int[] next = starts.clone();
        for (int e = 0; e < costs.length; e++) {
            int at = next[rowIndices[e]]++;
            list.columns()[at] = columnIndices[e];
            list.costs()[at] = costs[e];
        }
        return tidied(list, columns);
    }

    /** From compressed rows (CSR). */
    public static SparseSource ofRows(int columns, int[] starts, int[] columnIndices, double[] costs) {
        checkShape(starts.length - 1, columns);
        checkIndices("column", columnIndices, columns, costs.length);
        checkStarts("row", starts, costs.length);
        return tidied(new EntryList(starts, columnIndices, costs), columns);
    }

    /** From compressed columns (CSC). It leaves its arrays as they are. */
    public static SparseSource ofColumns(int rows, int[] starts, int[] rowIndices, double[] costs) {
        checkShape(rows, starts.length - 1);
        checkIndices("row", rowIndices, rows, costs.length);
        checkStarts("column", starts, costs.length);
        return tidied(new EntryList(starts, rowIndices, costs).transposed(rows), starts.length - 1);
    }

    private static SparseSource tidied(EntryList list, int columnCount) {
        int[] starts = list.starts();
        int[] columns = list.columns();
        double[] costs = list.costs();
        int size = 0;
        for (int i = 0, from = 0; i < list.rows(); i++) {
            int to = starts[i + 1];
            sort(columns, costs, from, to);
            for (int e = from, before = -1; e < to; e++) {
                if (columns[e] == before) {
                    throw new InvalidProblemException(ErrorCode.INVALID_VALUE, "the pair at ", place(i, columns[e]),
                            " is given twice; keep one cost for each pair");
                } else if (!(costs[e] > Double.NEGATIVE_INFINITY)) {
                    throw new InvalidProblemException(ErrorCode.INVALID_VALUE, "the cost is " + costs[e] + " at ",
                            place(i, columns[e]), "; a cost must be a number, or inf to forbid the pair");
                }
                before = columns[e];
                columns[size] = columns[e];
                costs[size] = costs[e];
                size += costs[e] < Double.POSITIVE_INFINITY ? 1 : 0;
            }
            starts[i + 1] = size;
            from = to;
        }
        return new SparseSource(size == costs.length ? list
                : new EntryList(starts, Arrays.copyOf(columns, size), Arrays.copyOf(costs, size)), columnCount);
    }

    /** Sorts a range of the entries by column. */
    private static void sort(int[] columns, double[] costs, int from, int to) {
        int ascending = from + 1;
        while (ascending < to && columns[ascending - 1] <= columns[ascending]) {
            ascending++;
        }
        if (ascending >= to) {
            return;
        }
        long[] keys = new long[to - from];
        Arrays.setAll(keys, e -> (long) columns[from + e] << Integer.SIZE | e);
        Arrays.sort(keys);
        double[] given = Arrays.copyOfRange(costs, from, to);
        for (int e = 0; e < keys.length; e++) {
            columns[from + e] = (int) (keys[e] >> Integer.SIZE);
            costs[from + e] = given[(int) keys[e]];
        }
    }

    private static void checkShape(int rows, int columns) {
        if (Math.min(rows, columns) < 1 || Math.max(rows, columns) == Integer.MAX_VALUE) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    "a sparse cost needs from 1 to " + (Integer.MAX_VALUE - 1)
                    + " rows and columns, but its shape is " + rows + " x " + columns);
        }
    }

    private static void checkIndices(String axis, int[] indices, int length, int entries) {
        if (indices.length != entries) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    "a sparse cost of " + entries + " entries needs as many " + axis
                    + " indices, not " + indices.length);
        }
        for (int index : indices) {
            if (index < 0 || index >= length) {
                throw new InvalidProblemException("the " + axis + " indices of this sparse cost go from 0 to "
                        + (length - 1) + ", but one is " + index);
            }
        }
    }

    private static void checkStarts(String axis, int[] starts, int entries) {
        if (starts[0] != 0 || starts[starts.length - 1] != entries
                || IntStream.range(1, starts.length).anyMatch(i -> starts[i] < starts[i - 1])) {
            throw new InvalidProblemException("the " + axis + " starts of a sparse cost must rise from 0 to the number"
                    + " of entries, " + entries);
        }
    }

    private static Message place(int row, int column) {
        return Message.of("row ", Message.index(row), ", column ", Message.index(column), Message.countedFrom());
    }
}
