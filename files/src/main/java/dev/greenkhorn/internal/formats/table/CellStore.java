package dev.greenkhorn.internal.formats.table;

import java.util.Arrays;
import java.util.Optional;

/** Some cells of a column, by row, without the cost of an object for each. */
final class CellStore {
    private final StringBuilder chars = new StringBuilder(0);
    private int[] rows = {};
    private int[] ends = {};
    private int count;

    /** Rows must come in rising order. */
    void put(int row, String text) {
        if (count == rows.length) {
            rows = Arrays.copyOf(rows, 2 * count + 1);
            ends = Arrays.copyOf(ends, rows.length);
        }
        rows[count] = row;
        ends[count++] = chars.append(text).length();
    }

    Optional<String> get(int row) {
        int at = Arrays.binarySearch(rows, 0, count, row);
        return at < 0 ? Optional.empty() : Optional.of(chars.substring(at == 0 ? 0 : ends[at - 1], ends[at]));
    }

    boolean holdsAbove(int least) {
        return chars.chars().anyMatch(c -> c > least);
    }

    boolean holds(String text) {
        return chars.indexOf(text) >= 0;
    }
}
