package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.Measure;
import dev.greenkhorn.Setting;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.Quantity;
import dev.greenkhorn.internal.formats.Reading;
import dev.greenkhorn.internal.formats.RowColumn;
import dev.greenkhorn.internal.formats.Tokens;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Applies the flags that choose columns to points that were read from an array. */
public final class ArrayColumns {
    private final Path path;
    private final TableOptions options;
    private final @Nullable Function<String, RowColumn> annotations;
    private final int width;

    private ArrayColumns(Path path, TableOptions options, @Nullable Function<String, RowColumn> annotations,
            int width) {
        this.path = path;
        this.options = options;
        this.annotations = annotations;
        this.width = width;
    }

    /**
     * The points with the chosen coordinates and weights. A grid has no columns, and stays as it is.
     *
     * @param annotations finds a column by its name, if the file has such columns beside the array
     */
    public static Reading<Measure> select(Path path, Reading<Measure> array, TableOptions options,
            @Nullable Function<String, RowColumn> annotations) {
        return array.grid().isPresent() ? array
                : new ArrayColumns(path, options, annotations, array.value().dimension()).select(array);
    }

    private Reading<Measure> select(Reading<Measure> whole) {
        Optional<RowColumn> namedWeight = named(Setting.WEIGHT_COLUMN);
        Optional<RowColumn> namedGroups = named(Setting.SPLIT_BY);
        // The list of unused arrays would name the columns that are used here.
        Reading<Measure> array = namedWeight.isEmpty() && namedGroups.isEmpty() ? whole
                : new Reading<>(whole.value(), whole.description().replaceFirst("; not used: .*", ""),
                        whole.rowLabels(), Optional.empty(), Optional.empty());
        List<Integer> weight = namedWeight.isPresent() ? List.of() : chosen(Setting.WEIGHT_COLUMN);
        List<Integer> split = namedGroups.isPresent() ? List.of() : chosen(Setting.SPLIT_BY);
        List<Integer> listed = chosen(Setting.COLUMNS);
        List<Integer> others = Stream.concat(weight.stream(), split.stream()).toList();
        if (others.isEmpty() && listed.isEmpty() && namedWeight.isEmpty()) {
            return array.splitBy(namedGroups);
        }
        List<Integer> coordinates = !listed.isEmpty() ? listed
                : IntStream.range(0, width).boxed().filter(c -> !others.contains(c)).toList();
        requireOne(Setting.WEIGHT_COLUMN, weight, coordinates);
        requireOne(Setting.SPLIT_BY, split, coordinates);
        double[][] rows = array.value().points();
        double[][] points = Arrays.stream(rows).map(row -> coordinates.stream().mapToDouble(c -> row[c]).toArray())
                .toArray(double[][]::new);
        Optional<double[]> weights = namedWeight.map(column -> weights(column, rows.length))
                .or(() -> weight.stream().findFirst().map(c -> values(rows, c)))
                .or(() -> array.value().isUniform() && (namedGroups.isPresent() || !split.isEmpty()) ? Optional.empty()
                        : Optional.of(array.value().weights()));
        String description = coordinates.size() == width ? array.description() : array.description()
                .replace("coordinates: " + width,
                        "coordinates: " + coordinates.size() + " of its " + width + " columns");
        Optional<String> source = namedWeight.map(column -> Tokens.quote(column.name()))
                .or(() -> weight.stream().findFirst().map(c -> Integer.toString(c + 1)));
        return new Reading<>(weights.map(given -> Measure.of(points, given)).orElseGet(() -> Measure.uniform(points)),
                source.map(name -> description.replaceFirst("weights: [^;]*",
                        Matcher.quoteReplacement("weights: column " + name))).orElse(description),
                array.rowLabels(), Optional.empty(), Optional.empty())
                .splitBy(namedGroups.or(() -> split.stream().findFirst()
                        .map(c -> RowColumn.of("", values(rows, c), i -> path + ", row " + (i + 1)))));
    }

    private void requireOne(Setting flag, List<Integer> columns, List<Integer> coordinates) {
        if (!columns.isEmpty()
                && (columns.size() > 1 || coordinates.isEmpty() || !Collections.disjoint(columns, coordinates))) {
            throw new FileException(path.toString(), flag,
                    " must name one column, and leave the coordinates to others");
        }
    }

    private static double[] values(double[][] rows, int column) {
        return Arrays.stream(rows).mapToDouble(row -> row[column]).toArray();
    }

    private static double[] weights(RowColumn column, int rows) {
        double[] weights = new double[rows];
        for (int i = 0; i < rows; i++) {
            String text = column.texts().apply(i);
            weights[i] = Tokens.parse(text);
            if (Double.isNaN(weights[i])) {
                throw new FileException(column.place().apply(i),
                        text.isEmpty() ? "the weight is missing" : Tokens.quote(text) + " is not a weight");
            } else if (!Quantity.WEIGHT.allows(weights[i])) {
                throw Quantity.WEIGHT.refusal(column.place().apply(i), weights[i]);
            }
        }
        return weights;
    }

    private Optional<RowColumn> named(Setting flag) {
        return annotations == null ? Optional.empty() : options.forArray(flag, path, true).map(annotations);
    }

    private List<Integer> chosen(Setting flag) {
        return options.forArray(flag, path, false)
                .map(list -> ColumnSelection.of(path.toString(), flag, list, List.of(), width)).orElse(List.of());
    }
}
