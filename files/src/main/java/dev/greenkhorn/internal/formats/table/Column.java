package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.Tokens;
import org.jspecify.annotations.Nullable;

/** What was seen in one column of a table: enough to tell its kind, and to name its first fault. */
final class Column {
    /** A cell, kept for a message. */
    record Sighting(long line, String text) {}

    final int index;
    final String name;
    /** The text of those cells that cannot be rebuilt from their numeric value. */
    final CellStore texts = new CellStore();
    int numbers;
    int words;
    int filled;
    /** The first cell that is not a number. */
    @Nullable Sighting other;
    /** The first number with a decimal point, and the first with a comma. */
    @Nullable Sighting point;
    @Nullable Sighting comma;
    /** Whether some point, or some comma, cannot be grouping thousands. */
    boolean surePoint;
    boolean sureComma;
    /** Whether its numbers are all integers, and whether each exceeds the one before. */
    boolean whole = true;
    boolean rising = true;
    /** Whether some number has neither mark. */
    boolean bare;
    private final boolean keepsAll;
    private double previous = Double.NEGATIVE_INFINITY;

    Column(int index, String name, boolean declaredLabel) {
        this.index = index;
        this.name = name;
        keepsAll = declaredLabel || Cells.namesIdentifiers(name);
    }

    /** Whether a cell must be kept as text, in case the column turns out to hold labels. */
    boolean needsText(String cell, double value) {
        if (keepsAll || Double.isNaN(value)) {
            return !cell.isEmpty();
        }
        return words > 0 || ((cell.length() > 15 || (cell.length() > 1 && cell.charAt(0) == '0'))
                && Cells.isInteger(cell));
    }

    /** Takes the next cell, and returns its number or NaN. */
    double add(long line, String written, DecimalMark decimal) {
        String cell = decimal.plain(written);
        double value = Tokens.parse(cell);
        filled += cell.isEmpty() ? 0 : 1;
        if (Double.isNaN(value) || (Double.isInfinite(value) && Character.isDigit(cell.charAt(cell.length() - 1)))) {
            words += Cells.isWord(cell) ? 1 : 0;
            other = other == null ? new Sighting(line, written) : other;
            return Double.NaN;
        }
        numbers++;
        whole &= value == Math.rint(value);
        rising &= value > previous;
        previous = value;
        if (cell.indexOf('.') >= 0) {
            point = point == null ? new Sighting(line, cell) : point;
            surePoint = surePoint || !Cells.mayBeGrouped(cell, cell.indexOf('.'));
        } else if (cell.indexOf(',') >= 0) {
            comma = comma == null ? new Sighting(line, cell) : comma;
            sureComma = sureComma || !Cells.mayBeGrouped(cell, cell.indexOf(','));
        } else {
            bare = true;
        }
        return value;
    }

    /** Whether it holds labels: it has mostly words, or the name of an identifier. */
    boolean isLabel() {
        return !Tokens.namesWeights(name) && (2 * words > filled || Cells.namesIdentifiers(name)
                || (whole && rising && Cells.mayNameCounter(name)));
    }

    /** Its cells as text, given its numbers. */
    Labels labels(double[] values) {
        return new Labels(name, i -> texts.get(i).orElseGet(() -> Tokens.format(values[i])));
    }

    /** How a flag can name it. */
    String handle() {
        return name.matches("\\p{L}\\w{0,40}") ? name : Integer.toString(index + 1);
    }

    /** Its name, or else its number counted from 1. */
    String title() {
        return name.isEmpty() ? Integer.toString(index + 1) : Tokens.quote(name);
    }
}
