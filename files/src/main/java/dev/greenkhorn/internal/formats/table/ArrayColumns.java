package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.Measure;
import dev.greenkhorn.Setting;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.Reading;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Applies the flags that choose columns to points that were read from an array. */
public final class ArrayColumns {
    private ArrayColumns() {}

    /** The points with the chosen coordinates and weights. A grid has no columns, and stays as it is. */
    public static Reading<Measure> select(Path path, Reading<Measure> array, TableOptions options) {
        if (array.grid().isPresent()) {
            return array;
        }
        String file = path.toString();
        int width = array.value().dimension();
        List<Integer> weight = chosen(path, Setting.WEIGHT_COLUMN, width, options);
        List<Integer> listed = chosen(path, Setting.COLUMNS, width, options);
        if (weight.isEmpty() && listed.isEmpty()) {
            return array;
        }
        List<Integer> coordinates = !listed.isEmpty() ? listed
                : IntStream.range(0, width).boxed().filter(c -> !weight.contains(c)).toList();
        if (weight.size() > 1 || coordinates.isEmpty() || !Collections.disjoint(weight, coordinates)) {
            throw new FileException(file, Setting.WEIGHT_COLUMN, " must name one column, and leave the coordinates to"
                    + " others");
        }
        double[][] rows = array.value().points();
        double[][] points = Arrays.stream(rows).map(row -> coordinates.stream().mapToDouble(c -> row[c]).toArray())
                .toArray(double[][]::new);
        Measure measure = weight.isEmpty() ? Measure.of(points, array.value().weights())
                : Measure.of(points, Arrays.stream(rows).mapToDouble(row -> row[weight.get(0)]).toArray());
        String description = array.description().replace("coordinates: " + width, "coordinates: " + points[0].length
                + " of its " + width + " columns");
        return new Reading<>(measure, weight.isEmpty() ? description
                : description.replaceFirst("weights: [^;]*", "weights: column " + (weight.get(0) + 1)),
                array.rowLabels(), Optional.empty(), Optional.empty());
    }

    private static List<Integer> chosen(Path path, Setting flag, int width, TableOptions options) {
        return options.forArray(flag, path)
                .map(list -> ColumnSelection.of(path.toString(), flag, list, List.of(), width)).orElse(List.of());
    }
}
