package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.internal.formats.Warnings;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Recognises columns of numbers that only name the rows. R and pandas put one before the data on each save, and every
 * program that reads the file back makes up its own name for it.
 */
final class RowNames {
    /** From R's read.csv. */
    private static final Pattern FROM_R = Pattern.compile("X(\\.\\d+)?");
    /** From fread, readr, MATLAB, Excel, QGIS and Spark, which number any column without a name in this way. */
    private static final Pattern NUMBERED = Pattern.compile("(V|X|Var|Column|field_)1|_c0");

    private final Table table;
    private final Warnings warnings;

    RowNames(Table table, Warnings warnings) {
        this.table = table;
        this.warnings = warnings;
    }

    /** Whether a column names the rows, given that no column before it is data. A guess comes with a warning. */
    boolean areIn(Column column) {
        Purpose purpose = table.purpose;
        List<Column> later = table.columns.subList(column.index + 1, table.columns.size()).stream()
                .filter(other -> other.numbers > 0).toList();
        if (later.isEmpty() || !table.holdsIds(column)) {
            return false;
        } else if (purpose != Purpose.POINTS && Cells.namesOrigins(column.name)
                && later.stream().noneMatch(other -> Cells.namesOrigins(other.name))) {
            return true;
        }
        boolean likely = isMadeUp(column.name, later) || (purpose.isMatrix() && isCorner(column.name, later));
        if (likely) {
            warnings.accept(table.file + ": column " + column.title() + " is read as the names of the rows",
                    table.labelsOrData(column));
        }
        return likely;
    }

    /**
     * The columns that are named after the points: the given bins, or else the rows. They are data, even if one is
     * called "name" or "from". There are none unless each point has one, and the rest are labels or empty.
     */
    List<Column> pointColumns(List<String> bins, List<Column> declared) {
        Column first = table.columns.get(0);
        int count = bins.isEmpty() ? table.rows.size() : bins.size();
        if (count < 2 || count > table.columns.size() || !table.isHeaded()) {
            return List.of();
        }
        Set<String> points = bins.isEmpty() ? IntStream.range(0, count).mapToObj(table.labels(first).texts())
                .collect(Collectors.toSet()) : Set.copyOf(bins);
        Map<Boolean, List<Column>> parts = table.columns.stream().collect(Collectors.partitioningBy(
                column -> points.contains(column.name) && column.numbers > column.words && !table.isIndex(column)
                        && !declared.contains(column) && !(bins.isEmpty() && column.equals(first))));
        List<Column> named = parts.getOrDefault(true, List.of());
        // A pivot table from pandas has its totals in a row and a column that are both named All.
        return !points.contains("All") && named.size() == count
                && named.stream().map(column -> column.name).distinct().count() == count
                && parts.getOrDefault(false, List.of()).stream().allMatch(column -> column.isLabel()
                        || table.isIndex(column) || declared.contains(column)
                        || (column.filled == 0 && !bins.isEmpty()))
                ? named : List.of();
    }

    /** Beside Y or Z, an X is a coordinate, and so is V1 beside V2. */
    private static boolean isMadeUp(String name, List<Column> later) {
        List<String> names = later.stream().map(column -> column.name).toList();
        if (name.equalsIgnoreCase("x") && names.stream().anyMatch("x"::equalsIgnoreCase)) {
            return true;
        } else if (FROM_R.matcher(name).matches()) {
            return name.equals("X") ? names.stream().noneMatch(other -> other.matches("[yYZ]"))
                    : !names.contains(name.replace('X', 'Y'));
        }
        return NUMBERED.matcher(name).matches() && names.stream().noneMatch(other -> stem(other).equals(stem(name))
                || other.equals("Y1"));
    }

    /** Whether the other names form a series that this one is no part of, as in {@code plant,S1,S2,S3}. */
    private static boolean isCorner(String name, List<Column> later) {
        String series = stem(later.get(0).name);
        return later.size() > 1 && !name.isEmpty() && !stem(name).equals(series)
                && later.stream().allMatch(other -> !other.name.isEmpty() && stem(other.name).equals(series));
    }

    /** A name without its number. All single letters have one stem. */
    static String stem(String name) {
        return name.matches("\\p{L}") ? "A" : name.replaceAll("[-\\d.]+", "0");
    }
}
