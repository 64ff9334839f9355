package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.Setting;
import dev.greenkhorn.internal.formats.Warnings;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Recognises a 3-D scan in text, whose x, y and z are followed by colours, normals or other attributes. */
final class ScanColumns {
    private static final Pattern EXTENSION = Pattern.compile("(?is).*\\.(xyz(rgba?|n|i)?|pts)(\\.gz)?");
    private static final Pattern ATTRIBUTE =
            Pattern.compile("(scalar[_ ])?(intensity|reflectance|classification|rgba?)|n[xyz]|normal[_ ]?[xyz]");
    private static final List<List<String>> COLOURS =
            List.of(List.of("r", "g", "b"), List.of("red", "green", "blue"), List.of("rf", "gf", "bf"));
    /** Coordinates, an intensity, a colour with its opacity, and a normal. A wider table is taken for features. */
    private static final int WIDEST = 11;
    /** Integers that all stay below this are more likely counts or categories than colours. */
    private static final int DARKEST = 32;
    /** A normal that was written with three decimals has a squared length within this of 1. */
    private static final double UNIT_ERROR = 4e-3;

    private final Table table;
    private final List<Column> columns;

    private ScanColumns(Table table, List<Column> columns) {
        this.table = table;
        this.columns = columns;
    }

    /** The coordinates among these columns: all of them, unless the table is a scan. */
    static List<Column> coordinates(Table table, List<Column> columns, Warnings warnings) {
        if (columns.size() <= 3) {
            return columns;
        }
        ScanColumns scan = new ScanColumns(table, columns);
        boolean extension = EXTENSION.matcher(table.file).matches();
        List<String> names = columns.stream().map(column -> column.name.toLowerCase(Locale.ROOT)).toList();
        List<Column> xyz = columns.stream().filter(column -> column.name.matches("(?i)[xyz]")).toList();
        if (xyz.size() == 3) {
            return extension || table.fromCloudCompare || COLOURS.stream().anyMatch(names::containsAll)
                    || names.stream().anyMatch(name -> ATTRIBUTE.matcher(name).matches()) ? xyz : columns;
        } else if (!names.stream().allMatch(name -> name.matches("([vx]?\\d+)?")) || columns.size() > WIDEST) {
            return columns;
        } else if (extension || scan.hasAttributes()) {
            return columns.subList(0, 3);
        } else if (scan.mayHaveColours()) {
            warnings.accept(table.file + ": all " + columns.size() + " columns are read as coordinates, though the last"
                    + " three may be colours; list the coordinates in ", Setting.COLUMNS);
        }
        return columns;
    }

    private boolean hasAttributes() {
        return hasDecimals(0) && IntStream.rangeClosed(3, columns.size() - 3).anyMatch(c -> isColour(c) || isNormal(c));
    }

    /** Colours may also run to 65535, or from 0 to 1, but so does much else. */
    private boolean mayHaveColours() {
        int last = columns.size() - 3;
        return (last == 3 || last == 4) && hasDecimals(0)
                && (hasDecimals(last) ? isFraction(last) && !isFraction(0) : range(last).getMin() >= 0);
    }

    private boolean isColour(int from) {
        DoubleSummaryStatistics range = range(from);
        return !hasDecimals(from) && range.getMin() >= 0 && range.getMax() >= DARKEST && range.getMax() <= 255;
    }

    /** Three columns of 0 and 1 have length 1 too, if they encode a category. */
    private boolean isNormal(int from) {
        double[][] axes = triple(from).stream().map(table::values).toArray(double[][]::new);
        return hasDecimals(from) && table.rows.size() > 2 && IntStream.range(0, table.rows.size()).allMatch(
                i -> Math.abs(Arrays.stream(axes).mapToDouble(axis -> axis[i] * axis[i]).sum() - 1) < UNIT_ERROR);
    }

    private boolean isFraction(int from) {
        DoubleSummaryStatistics range = range(from);
        return range.getMin() >= 0 && range.getMax() <= 1;
    }

    private boolean hasDecimals(int from) {
        return triple(from).stream().anyMatch(column -> !column.whole);
    }

    private DoubleSummaryStatistics range(int from) {
        return triple(from).stream().flatMapToDouble(column -> Arrays.stream(table.values(column))).summaryStatistics();
    }

    private List<Column> triple(int from) {
        return columns.subList(from, from + 3);
    }
}
