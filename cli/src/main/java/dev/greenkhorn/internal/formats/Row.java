package dev.greenkhorn.internal.formats;

import java.util.List;

/**
 * One record of a table that is not empty.
 *
 * @param line where it ends, counted from 1
 * @param cells its trimmed cells
 * @param comments the comment lines just above it, without their #
 */
record Row(long line, List<String> cells, List<String> comments) {
    /** A cell, which is empty beyond the row's end. */
    String cell(int column) {
        return column < cells.size() ? cells.get(column) : "";
    }
}
