package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.internal.formats.Tokens;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One record of a table that is not empty.
 *
 * @param line where it ends, counted from 1
 * @param cells its trimmed cells
 * @param comments the comment lines just above it, without their #
 * @param open whether it ends with a separator
 */
record Row(long line, List<String> cells, List<String> comments, boolean open) {
    /** This row with the thousands separators removed from its numbers. */
    Row plain(DecimalMark decimal) {
        return new Row(line, cells.stream().map(decimal::plain).toList(), comments, open);
    }

    /** Whether each of its numbers exceeds the one before. */
    boolean rises() {
        double[] numbers = cells.stream().filter(Cells::isNumber).mapToDouble(Tokens::parse).toArray();
        return IntStream.range(1, numbers.length).allMatch(c -> numbers[c] > numbers[c - 1]);
    }

    /** A cell, which is empty beyond the row's end. */
    String cell(int column) {
        return column < cells.size() ? cells.get(column) : "";
    }
}
