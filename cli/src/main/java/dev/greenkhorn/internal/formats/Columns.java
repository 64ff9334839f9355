package dev.greenkhorn.internal.formats;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Decides what each column of a table is, and takes points, weights or costs from it. */
final class Columns {
    private final Table table;
    private final Consumer<String> warnings;
    private final List<Column> values = new ArrayList<>();
    private final List<Column> labels = new ArrayList<>();

    Columns(Table table, Consumer<String> warnings) {
        this.table = table;
        this.warnings = warnings;
        boolean grid = table.columns.stream().anyMatch(column -> column.name.matches("(?i)col(umn)?([ _.-].*)?"));
        for (Column column : table.columns) {
            boolean gridRow = grid && column.words == 0 && column.name.matches("(?i)row([ _.-].*)?");
            if (column.filled > 0 || Cells.namesWeights(column.name)) {
                boolean label = !gridRow && column.isLabel(table.isHeaded());
                (label ? labels : values).add(column);
                if (!label && !grid && column.whole && Cells.mayNameCounter(column.name)) {
                    warnings.accept(table.file + ": column " + column.title()
                            + " is read as data; if it identifies the rows, name it 'id'");
                } else if (label && !column.whole && column.words == 0) {
                    warnings.accept(table.file + ": column " + column.title() + " holds decimals, but its name marks"
                            + " it as labels; if it is data, rename it");
                }
            } else if (!column.name.isEmpty()) {
                warnings.accept(table.file + ": column " + column.title() + " is empty, and is not used");
            }
        }
    }

    Inputs.Read<Measure> points(Axes axes) {
        Column weight = weightColumn();
        List<Column> written = values.stream().filter(column -> !column.equals(weight)).toList();
        List<Column> coordinates = axes.order(written);
        if (coordinates.isEmpty()) {
            throw new FileException(table.file, "no column holds coordinates" + unused());
        }
        check(values);
        warnOfCounter(written);
        double[][] points = take(coordinates, Quantity.COORDINATE);
        String reading = points.length + (points.length == 1 ? " point" : " points") + "; coordinates: "
                + titles(coordinates) + "; weights: " + (weight == null ? "uniform" : titles(List.of(weight)));
        return new Inputs.Read<>(weight == null ? Measure.uniform(points)
                : Measure.of(points, flat(take(List.of(weight), Quantity.WEIGHT))), reading + unused());
    }

    Inputs.Read<Measure> weights() {
        Column named = weightColumn();
        List<Column> chosen = named == null ? values : List.of(named);
        check(chosen);
        if (chosen.isEmpty() || (chosen.size() > 1 && table.rows.size() > 1)) {
            throw new FileException(table.file, "weights must be one row, one column, or a column named weight, but it"
                    + " has " + table.rows.size() + " rows of " + chosen.size() + " numbers. If its commas are"
                    + " decimal, write them as points");
        }
        double[] weights = flat(take(chosen, Quantity.WEIGHT));
        return new Inputs.Read<>(Measure.ofWeights(weights), weights.length + " weights: " + titles(chosen) + unused());
    }

    Inputs.Read<CostTensor> costs() {
        if (values.isEmpty()) {
            throw new FileException(table.file, "no column holds costs" + unused());
        }
        for (Column label : labels) {
            if (label.index > values.get(0).index && label.numbers > 0) {
                throw new FileException(table.file, "column " + label.title() + " lies among the costs, but its name"
                        + " or its text marks it as labels; rename it, or remove it");
            }
        }
        // A gap among the costs is refused too: leaving it out would renumber the points after it.
        check(table.columns.subList(values.get(0).index, values.get(values.size() - 1).index + 1));
        double[][] matrix = take(values, Quantity.COST);
        warnOfCounter(values);
        return new Inputs.Read<>(CostTensor.of(matrix), matrix.length + " x " + values.size() + " costs" + unused());
    }

    private @Nullable Column weightColumn() {
        List<Column> named = values.stream().filter(column -> Cells.namesWeights(column.name)).toList();
        if (named.size() > 1) {
            throw new FileException(table.file, titles(named) + " could each be the weights; rename all but one");
        }
        return named.isEmpty() ? null : named.get(0);
    }

    /** Refuses cells that are not numbers, and separators that could be read in two ways. */
    private void check(List<Column> columns) {
        Column.Sighting point = null;
        for (Column column : columns) {
            if (column.other != null) {
                String text = column.other.text();
                throw new FileException(table.placeOnLine(column.other.line(), column), text.isEmpty()
                        ? "a number is missing; every row needs the same columns"
                        : Cells.quote(text) + (Cells.isNumber(text) ? " is too large" : " is not a number")
                                + (Cells.isMissing(text) ? "" : "; write plain numbers such as 1234.5, or name the"
                                        + " column 'label' if it holds labels"));
            }
            point = point == null ? column.point : point;
        }
        boolean sureComma = columns.stream().anyMatch(column -> column.sureComma);
        for (Column column : columns) {
            if (column.comma != null && (point != null || !sureComma)) {
                throw new FileException(table.placeOnLine(column.comma.line(), column), "the comma in "
                        + Cells.quote(column.comma.text()) + " may be decimal or may group thousands"
                        + (point == null ? "" : ", as line " + point.line() + " has " + Cells.quote(point.text()))
                        + "; write all numbers with a decimal point and no grouping");
            }
        }
        if (point != null && table.dialect == Dialect.SEMICOLON && columns.stream().noneMatch(c -> c.surePoint)) {
            warnings.accept(table.file + ", line " + point.line() + ": the point in " + Cells.quote(point.text())
                    + " is read as decimal; if it groups thousands, remove it");
        }
    }

    /** A grid's first axis counts up just as row numbers do, so only a name can settle it. */
    private void warnOfCounter(List<Column> columns) {
        Column first = columns.get(0);
        double start = table.rows.get(0)[first.index];
        boolean counts = columns.size() > 1 && table.rows.size() > 3 && first.point == null
                && !first.name.equalsIgnoreCase("x");
        for (int i = 0; counts && i < table.rows.size(); i++) {
            counts = table.rows.get(i)[first.index] == start + i;
        }
        if (counts) {
            warnings.accept(table.file + ": column " + first.title() + " counts up from " + (long) start
                    + " but is read as data; if it numbers the rows, name it 'id' in a header");
        } else if (!table.isHeaded() && columns.size() == 1 && start == 0 && first.surePoint && table.rows.size() > 3
                && table.startsWithBareZero) {
            warnings.accept(table.file + ": the 0 on its first line is read as data; if pandas wrote it as a header,"
                    + " save with header=False");
        }
    }

    private double[][] take(List<Column> columns, Quantity quantity) {
        boolean whole = columns.equals(table.columns);
        double[][] taken = new double[table.rows.size()][];
        for (int i = 0; i < taken.length; i++) {
            double[] row = table.rows.get(i);
            taken[i] = whole ? row : new double[columns.size()];
            for (int c = 0; c < columns.size(); c++) {
                double value = row[columns.get(c).index];
                if (!quantity.allows(value)) {
                    throw quantity.refusal(table.place(i, columns.get(c)), value);
                }
                taken[i][c] = value;
            }
        }
        return taken;
    }

    private static double[] flat(double[][] rows) {
        return Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
    }

    private String unused() {
        return labels.isEmpty() ? "" : "; labels, not used: " + titles(labels);
    }

    private static String titles(List<Column> columns) {
        if (columns.size() > 6) {
            return columns.size() + " columns, " + columns.get(0).title() + " to "
                    + columns.get(columns.size() - 1).title();
        }
        return (columns.size() == 1 ? "column " : "columns ")
                + columns.stream().map(Column::title).collect(Collectors.joining(", "));
    }
}
