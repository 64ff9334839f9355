package dev.greenkhorn.internal.formats;

import dev.greenkhorn.Measure;
import dev.greenkhorn.files.FileException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Collects the vertices of a mesh or a scan. Properties x, y and z are the coordinates, and one may be the weight. */
public final class Vertices {
    private final InputFile file;
    private final List<String> coordinates;
    /** The coordinates, and then the weight if there is one. */
    private final List<String> used;
    private final Set<String> unused = new LinkedHashSet<>();
    private final List<double[]> rows = new ArrayList<>();
    private List<Labels> labels = List.of();

    /** For vertices that have properties of these names, in lower case. */
    public Vertices(InputFile file, List<String> properties) {
        this.file = file;
        coordinates = properties.stream().filter(name -> name.matches("[xyz]")).sorted().toList();
        if (!String.join("", coordinates).matches("xyz?")) {
            throw new FileException(file.name(), "its vertices need the properties x, y and perhaps z, once each, but"
                    + " have " + Tokens.list(properties));
        }
        // CloudCompare puts scalar_ before the name of a field.
        List<String> weights = properties.stream()
                .filter(name -> Tokens.namesWeights(name.replaceFirst("^scalar_", ""))).toList();
        if (weights.size() > 1) {
            throw new FileException(file.name(),
                    Tokens.list(weights) + " could each be the weights; rename all but one");
        }
        used = Stream.concat(coordinates.stream(), weights.stream()).toList();
        properties.forEach(this::notUsed);
    }

    /** For vertices of three coordinates and nothing else. */
    public static Vertices inSpace(InputFile file) {
        return new Vertices(file, List.of("x", "y", "z"));
    }

    /** The length of a row for {@link #add}. */
    public int width() {
        return used.size();
    }

    /** Where a row has this property, or -1 if it is not used. */
    public int place(String property) {
        return used.indexOf(property);
    }

    public int size() {
        return rows.size();
    }

    /** Refuses a count of vertices that passes the limit of a gzipped file or of a pipe. */
    public void expect(long count) throws IOException {
        DecompressionLimit.check(file.name(), count * width(), file.compressedSize());
        StreamLimit.checkNumbers(file, (double) count * width());
    }

    /** Checks and keeps the row of the next vertex. */
    public void add(double[] row) {
        for (int k = 0; k < row.length; k++) {
            Quantity quantity = k < coordinates.size() ? Quantity.COORDINATE : Quantity.WEIGHT;
            if (!quantity.allows(row[k])) {
                throw quantity.refusal(
                        file.name() + ", vertex " + rows.size() + ", property " + Tokens.quote(used.get(k)), row[k]);
            }
        }
        StreamLimit.checkNumbers(file, (rows.size() + 1.0) * width());
        rows.add(row);
    }

    /** Names, for the summary, a part of the file that is left out. */
    public void notUsed(String name) {
        if (!used.contains(name)) {
            unused.add(name);
        }
    }

    public void label(Labels column) {
        labels = List.of(column);
    }

    Reading<Measure> points(AxisOrder axes) {
        if (rows.isEmpty()) {
            throw new FileException(file.name(), "it has no vertices");
        }
        List<String> ordered = axes.order(coordinates, name -> name);
        int[] places = ordered.stream().mapToInt(used::indexOf).toArray();
        double[][] points = new double[rows.size()][places.length];
        for (int i = 0; i < points.length; i++) {
            for (int k = 0; k < places.length; k++) {
                points[i][k] = rows.get(i)[places[k]];
            }
        }
        return new Reading<>(isWeighted() ? Measure.of(points, lastColumn()) : Measure.uniform(points),
                points.length + " points; coordinates: " + Tokens.list(ordered) + "; weights: "
                        + (isWeighted() ? Tokens.quote(used.get(places.length)) : "uniform")
                        + (unused.isEmpty() ? "" : "; not used: " + Tokens.list(List.copyOf(unused))),
                labels, Optional.empty(), Optional.empty());
    }

    Reading<Measure> weights() {
        if (!isWeighted()) {
            throw new FileException(file.name(), "its vertices have no property named weight or mass");
        }
        return new Reading<>(Measure.ofWeights(lastColumn()),
                rows.size() + " weights: " + Tokens.quote(used.get(coordinates.size())));
    }

    private boolean isWeighted() {
        return used.size() > coordinates.size();
    }

    private double[] lastColumn() {
        return rows.stream().mapToDouble(row -> row[row.length - 1]).toArray();
    }
}
