package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.Measure;
import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.AxisNames;
import dev.greenkhorn.internal.formats.AxisOrder;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.Quantity;
import dev.greenkhorn.internal.formats.Reading;
import dev.greenkhorn.internal.formats.Tokens;
import dev.greenkhorn.internal.formats.Warnings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Decides what each column of a table is, and takes points, weights or costs from it. */
final class ColumnRoles {
    private final Table table;
    private final TableOptions.Layout layout;
    private final Warnings warnings;
    private final AmbiguityChecks ambiguities;
    private final RowNames rowNames;
    private final List<Column> values = new ArrayList<>();
    private final List<Column> labels = new ArrayList<>();
    private final List<Column> unusedColumns = new ArrayList<>();
    private @Nullable Column splitColumn;
    /** The columns that each stand for a point, as in a cost matrix or a row of weights. */
    private List<Column> pointColumns = List.of();

    ColumnRoles(Table table, TableOptions.Layout layout, Warnings warnings) {
        this.table = table;
        this.layout = layout;
        this.warnings = warnings;
        ambiguities = new AmbiguityChecks(table, warnings);
        rowNames = new RowNames(table, warnings);
    }

    Reading<Measure> points(AxisOrder axes) {
        List<Column> chosen = chosen(Setting.COLUMNS);
        List<Column> flagged = flaggedWeight();
        Optional<Column> split = layout.splitBy()
                .map(name -> ColumnSelection.splitting(table, name, chosen, flagged));
        splitColumn = split.orElse(null);
        classify(chosen, flagged);
        Column weight = weightColumn(flagged, chosen);
        List<Column> written = !chosen.isEmpty() ? chosen
                : positions(values.stream().filter(column -> !column.equals(weight)).toList(), axes.isGeographic());
        List<Column> coordinates = axes.order(written, column -> column.name, chosen.isEmpty() ? AxisOrder.Choice.NONE
                : layout.isOwn(Setting.COLUMNS) ? AxisOrder.Choice.OWN : AxisOrder.Choice.SHARED);
        if (coordinates.isEmpty()) {
            throw new FileException(table.file, "no column holds coordinates" + unused());
        }
        use(written, weight);
        if (chosen.isEmpty() && !table.holdsWordVectors()) {
            ambiguities.checkCoordinates(written, layout.choice(Setting.WEIGHT_COLUMN).isPresent() || weight != null);
        }
        double[][] points = take(coordinates, Quantity.COORDINATE);
        String reading = points.length + (points.length == 1 ? " point" : " points") + "; coordinates: "
                + titles(coordinates) + "; weights: " + (weight == null ? "uniform" : titles(List.of(weight)));
        return labelled(weight == null ? Measure.uniform(points)
                : Measure.of(points, flat(take(List.of(weight), Quantity.WEIGHT))), reading + unused())
                .splitBy(split.map(table::groups));
    }

    Reading<Measure> weights() {
        List<Column> flagged = flaggedWeight();
        classify(List.of(), flagged);
        Column named = weightColumn(flagged, List.of());
        if (named != null && labels.isEmpty() && !values.get(0).equals(named) && table.holdsIds(values.get(0))
                && values.size() == 2) {
            // Beside the weights, a column of ids says whose they are.
            labels.add(values.remove(0));
        }
        List<Column> chosen = named == null ? values : List.of(named);
        use(chosen, null);
        if (chosen.isEmpty() || (chosen.size() > 1 && table.rows.size() > 1)) {
            throw new FileException(table.file, "weights must be one row, one column, or a column named weight, but it"
                    + " has " + table.rows.size() + " rows of " + chosen.size() + " numbers. Choose one with ",
                    Setting.WEIGHT_COLUMN, ", or if its commas are decimal, give ",
                    Message.naming(Setting.DECIMAL, "comma"));
        }
        pointColumns = chosen.size() > 1 ? chosen : List.of();
        double[] weights = flat(take(chosen, Quantity.WEIGHT));
        return labelled(Measure.ofWeights(weights), weights.length + " weights: " + titles(chosen) + unused());
    }

    /** With {@code bins}, the names that the columns of a table of histograms are expected to have. */
    Reading<CostTensor> costs(List<String> bins) {
        List<Column> flagged = chosen(Setting.COLUMNS);
        List<Column> chosen = flagged.isEmpty() ? rowNames.pointColumns(bins, chosen(Setting.LABEL_COLUMNS)) : flagged;
        classify(chosen, List.of());
        Optional<PairTable> pairs = PairTable.of(table, labels, values, chosen, chosen(Setting.LABEL_COLUMNS));
        if (pairs.isPresent()) {
            return pairs.get().read(ambiguities, warnings);
        }
        double[][] matrix = matrix(chosen, Quantity.COST);
        return labelled(CostTensor.of(matrix), matrix.length + " x " + pointColumns.size() + " costs" + unused());
    }

    /** Weights on a grid, which has one axis if the table is one row or one column. */
    Reading<Measure> grid(GridOptions grids) {
        List<Column> chosen = chosen(Setting.COLUMNS);
        classify(chosen, List.of());
        double[][] matrix = matrix(chosen, Quantity.WEIGHT);
        int[] shape = {matrix.length, pointColumns.size()};
        if (shape[1] > 1 && shape[1] <= 3 && shape[0] > 2 * shape[1]) {
            warnings.accept(table.file + ": it is read as a grid of " + NumericArray.describe(shape)
                    + "; if it lists points, name its columns x, y and z");
        }
        return new NumericArray(shape[0] == 1 || shape[1] == 1 ? new int[] {shape[0] * shape[1]} : shape, flat(matrix))
                .asGrid(table.file, grids, false).withNote(unused());
    }

    /** Whether the names of the columns, or a flag, show that each row is a point and not a row of a grid. */
    boolean listsPoints() {
        return layout.choice(Setting.WEIGHT_COLUMN).isPresent() || layout.splitBy().isPresent()
                || AxisNames.of(table.names()).isPresent()
                || table.names().stream().anyMatch(name -> Tokens.namesWeights(name) || name.equals("x"));
    }

    /** How many columns are data, by their names and content alone. */
    long width() {
        List<Column> chosen = chosen(Setting.COLUMNS);
        return !chosen.isEmpty() ? chosen.size() : table.columns.stream()
                .filter(column -> column.numbers > 0 && !column.isLabel() && !table.isIndex(column)).count();
    }

    /** The columns that place a point, without a scan's colours or a town's altitude. */
    private List<Column> positions(List<Column> columns, boolean geographic) {
        Optional<AxisNames> map = AxisNames.of(columns.stream().map(column -> column.name).toList());
        if (map.isEmpty()) {
            ambiguities.checkGeometry(labels);
        }
        List<Column> kept = columns;
        if (geographic && map.isPresent()) {
            kept = IntStream.of(map.get().north(), map.get().east()).sorted().mapToObj(columns::get).toList();
        } else if (!table.holdsWordVectors()) {
            kept = ScanColumns.coordinates(table, columns, warnings);
        }
        if (kept.size() < columns.size()) {
            List<Column> others = new ArrayList<>(columns);
            others.removeAll(kept);
            warnings.accept(table.file + ": the coordinates are taken from " + titles(kept) + ", without "
                    + titles(others) + "; settle it with ", Setting.COLUMNS, ", and name any weights with ",
                    Setting.WEIGHT_COLUMN);
        }
        return kept;
    }

    private double[][] matrix(List<Column> chosen, Quantity quantity) {
        String entries = quantity == Quantity.COST ? "costs" : "values";
        pointColumns = chosen.isEmpty() ? values : chosen;
        if (pointColumns.isEmpty()) {
            throw new FileException(table.file, "no column holds " + entries + unused());
        }
        if (chosen.isEmpty()) {
            Set<Column> declared = Set.copyOf(chosen(Setting.LABEL_COLUMNS));
            for (Column label : labels) {
                if (label.index > values.get(0).index && label.numbers > 0 && !declared.contains(label)) {
                    throw new FileException(table.file, "column " + label.title() + " lies among the " + entries
                            + ", but its name or its text marks it as labels", table.labelsOrData(label));
                }
            }
            // A gap among the costs is refused too: leaving it out would renumber the points after it.
            ambiguities.checkNumbers(table.columns.subList(values.get(0).index, values.get(values.size() - 1).index + 1)
                    .stream().filter(column -> !declared.contains(column)).toList());
            ambiguities.checkCosts(values, quantity);
        } else {
            use(chosen, null);
        }
        return take(pointColumns, quantity);
    }

    private <T> Reading<T> labelled(T value, String description) {
        return new Reading<>(value, description, rowLabels(),
                pointColumns.isEmpty() ? Optional.empty() : Optional.of(columnLabels()), Optional.empty());
    }

    /** The labels of the rows, once they are read. A column that only repeats their indices is left out. */
    private List<Labels> rowLabels() {
        return labels.stream().map(table::labels).filter(column -> !column.name().isEmpty()
                || !IntStream.range(0, table.rows.size()).allMatch(i -> column.texts().apply(i).equals("" + i)))
                .toList();
    }

    private List<Labels> columnLabels() {
        List<String> names = pointColumns.stream().map(column -> column.name).toList();
        return IntStream.range(0, names.size()).allMatch(c -> names.get(c).isEmpty() || names.get(c).equals("" + c))
                ? List.of() : Labels.of(names);
    }

    private List<Column> chosen(Setting flag) {
        return layout.choice(flag)
                .map(list -> ColumnSelection.of(table.file, flag, list, table.names(), table.columns.size()))
                .orElse(List.of()).stream().map(table.columns::get).toList();
    }

    private List<Column> flaggedWeight() {
        return layout.choice(Setting.WEIGHT_COLUMN).filter("none"::equalsIgnoreCase).isPresent() ? List.of()
                : chosen(Setting.WEIGHT_COLUMN);
    }

    /** Divides the columns into labels and values. A flag decides where there is one, and otherwise it is a guess. */
    private void classify(List<Column> chosen, List<Column> weight) {
        Set<Column> declared = Set.copyOf(chosen(Setting.LABEL_COLUMNS));
        Set<Column> numeric = new HashSet<>(chosen);
        boolean grid = table.columns.stream().anyMatch(column -> column.name.matches("(?i)col(umn)?([ _.-].*)?"));
        for (Setting flag : List.of(Setting.COLUMNS, Setting.WEIGHT_COLUMN)) {
            if (!(flag == Setting.COLUMNS ? chosen : weight).isEmpty() && layout.choice(flag).isPresent()
                    && ColumnSelection.isAmbiguous(layout.choice(flag).orElse(""), table.names())) {
                warnings.accept(table.file + ": the numbers in ", flag, " are read as the names of columns, and not"
                        + " as their places; a range such as 2-2 is always a place");
            }
        }
        for (Column column : table.columns.stream().filter(any -> !any.equals(splitColumn)).toList()) {
            int roles = (numeric.contains(column) ? 1 : 0) + (weight.contains(column) ? 1 : 0);
            if (roles + (declared.contains(column) ? 1 : 0) > 1) {
                throw new FileException(table.file, "column " + column.title() + " is in more than one of ",
                        Setting.COLUMNS, ", ",
                        Setting.WEIGHT_COLUMN, " and ", Setting.LABEL_COLUMNS);
            } else if (roles > 0 || declared.contains(column)) {
                (roles > 0 ? values : labels).add(column);
            } else if (column.filled > 0 || Tokens.namesWeights(column.name)) {
                guess(column, grid, chosen.isEmpty());
            } else if (!column.name.isEmpty() && chosen.isEmpty()) {
                warnings.accept(table.file + ": column " + column.title() + " is empty, and is not used");
            }
        }
        ambiguities.checkEncoding(labels);
    }

    private void guess(Column column, boolean grid, boolean unsure) {
        boolean gridRow = grid && column.words == 0 && column.name.matches("(?i)row([ _.-].*)?");
        boolean label = !gridRow && (column.isLabel() || table.isIndex(column)
                || (unsure && values.isEmpty() && rowNames.areIn(column)));
        if (Tokens.namesWeights(column.name) && layout.choice(Setting.WEIGHT_COLUMN).isPresent()) {
            unusedColumns.add(column);
            return;
        }
        (label ? labels : values).add(column);
        if (unsure && !label && !grid && column.whole && Cells.mayNameCounter(column.name)) {
            warnings.accept(table.file + ": column " + column.title() + " is read as data",
                    table.labelsOrData(column));
        } else if (unsure && label && !column.whole && column.words == 0 && column.index >= table.labelColumns) {
            warnings.accept(table.file + ": column " + column.title() + " holds decimals, but its "
                    + (column.name.isEmpty() ? "lack of a " : "") + "name marks it as labels",
                    table.labelsOrData(column));
        }
    }

    private @Nullable Column weightColumn(List<Column> flagged, List<Column> coordinates) {
        List<Column> named = !flagged.isEmpty() ? flagged : values.stream()
                .filter(column -> Tokens.namesWeights(column.name) && !coordinates.contains(column)).toList();
        if (named.size() > 1) {
            throw new FileException(table.file,
                    titles(named) + " could each be the weights; choose one with ", Setting.WEIGHT_COLUMN);
        }
        return named.isEmpty() ? null : named.get(0);
    }

    /** Checks the columns that are read, and notes the others as unused. */
    private void use(List<Column> columns, @Nullable Column weight) {
        Set<Column> used = new HashSet<>(columns);
        Optional.ofNullable(weight).ifPresent(used::add);
        ambiguities.checkNumbers(values.stream().filter(used::contains).toList());
        values.stream().filter(column -> !used.contains(column)).forEach(unusedColumns::add);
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
        return (labels.isEmpty() ? "" : "; labels: " + titles(labels))
                + (unusedColumns.isEmpty() ? "" : "; not used: " + titles(unusedColumns));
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
