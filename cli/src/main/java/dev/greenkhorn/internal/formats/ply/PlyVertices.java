package dev.greenkhorn.internal.formats.ply;

import dev.greenkhorn.Measure;
import dev.greenkhorn.internal.formats.AxisOrder;
import dev.greenkhorn.internal.formats.DecompressionLimit;
import dev.greenkhorn.internal.formats.FileException;
import dev.greenkhorn.internal.formats.Quantity;
import dev.greenkhorn.internal.formats.Reading;
import dev.greenkhorn.internal.formats.Tokens;
import dev.greenkhorn.internal.formats.ply.PlyHeader.Element;
import dev.greenkhorn.internal.formats.ply.PlyHeader.Property;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The vertices of a PLY file. The other elements are read too, to detect a wrong count or a cut-off file. */
final class PlyVertices {
    private final String file;
    private final PlyHeader header;
    private final Element vertex;
    private final List<String> coordinates;
    /** The coordinates, and then the weight if there is one. */
    private final List<String> used;
    private final List<double[]> rows = new ArrayList<>();

    private PlyVertices(String file, PlyHeader header) {
        this.file = file;
        this.header = header;
        List<Element> found = header.elements().stream().filter(element -> element.name().equals("vertex")).toList();
        if (found.size() != 1 || found.get(0).count() == 0) {
            throw new FileException(file, "a PLY file needs one element 'vertex', with at least one vertex");
        }
        vertex = found.get(0);
        List<String> names = vertex.properties().stream().filter(property -> property.length().isEmpty())
                .map(Property::name).toList();
        coordinates = names.stream().filter(name -> name.matches("[xyz]")).sorted().toList();
        if (!String.join("", coordinates).matches("xyz?")) {
            throw new FileException(file, "its vertices need the properties x, y and perhaps z, once each, but have "
                    + listed(names.stream()));
        }
        // CloudCompare puts scalar_ before the name of a field.
        List<String> weights = names.stream().filter(name -> Tokens.namesWeights(name.replaceFirst("^scalar_", "")))
                .toList();
        if (weights.size() > 1) {
            throw new FileException(file, listed(weights.stream()) + " could each be the weights; rename all but one");
        }
        used = Stream.concat(coordinates.stream(), weights.stream()).toList();
    }

    /** Reads a whole stream, which was unpacked from a file of {@code packed} bytes. */
    static PlyVertices read(String file, InputStream stream, long packed) throws IOException {
        PlyInput in = new PlyInput(file, stream);
        PlyVertices ply = new PlyVertices(file, PlyHeader.read(in));
        DecompressionLimit.check(file, ply.vertex.count() * ply.used.size(), packed);
        for (Element element : ply.header.elements()) {
            ply.records(in, element);
        }
        if (ply.header.text() ? !in.wordsOrEnd().isEmpty() : !in.endsHere()) {
            throw new FileException(file, "it holds more data than its PLY header counts");
        }
        return ply;
    }

    Reading<Measure> points(AxisOrder axes) {
        List<String> ordered = axes.order(coordinates, name -> name);
        int[] places = ordered.stream().mapToInt(used::indexOf).toArray();
        double[][] points = new double[rows.size()][places.length];
        for (int i = 0; i < points.length; i++) {
            for (int k = 0; k < places.length; k++) {
                points[i][k] = rows.get(i)[places[k]];
            }
        }
        return new Reading<>(isWeighted() ? Measure.of(points, lastColumn()) : Measure.uniform(points),
                points.length + " points; coordinates: " + listed(ordered.stream()) + "; weights: "
                        + (isWeighted() ? Tokens.quote(used.get(places.length)) : "uniform") + unused());
    }

    Reading<Measure> weights() {
        if (!isWeighted()) {
            throw new FileException(file, "its vertices have no property named weight or mass");
        }
        return new Reading<>(Measure.ofWeights(lastColumn()),
                rows.size() + " weights: " + Tokens.quote(used.get(coordinates.size())));
    }

    private void records(PlyInput in, Element element) throws IOException {
        boolean kept = element.name().equals("vertex");
        List<Property> properties = element.properties();
        int[] places = properties.stream()
                .mapToInt(property -> kept && property.length().isEmpty() ? used.indexOf(property.name()) : -1)
                .toArray();
        // Records without properties take no bytes, so the end of the file would never stop a false count of them.
        for (long i = 0; i < element.count() && places.length > 0; i++) {
            double[] row = new double[kept ? used.size() : 0];
            if (header.text()) {
                text(in, element, places, row);
            } else {
                binary(in, properties, places, row);
            }
            for (int k = 0; k < row.length; k++) {
                Quantity quantity = k < coordinates.size() ? Quantity.COORDINATE : Quantity.WEIGHT;
                if (!quantity.allows(row[k])) {
                    throw quantity.refusal(file + ", vertex " + i + ", property " + Tokens.quote(used.get(k)), row[k]);
                }
            }
            if (kept) {
                rows.add(row);
            }
        }
    }

    private void text(PlyInput in, Element element, int[] places, double[] row) throws IOException {
        List<String> words = in.words();
        long at = 0;
        for (int p = 0; p < places.length; p++, at++) {
            boolean list = element.properties().get(p).length().isPresent();
            if (at < words.size() && (list || places[p] >= 0)) {
                double value = Tokens.parse(words.get((int) at));
                if (Double.isNaN(value)) {
                    throw in.refusal(Tokens.quote(words.get((int) at)) + " is not a number");
                } else if (list) {
                    at += length(value);
                } else {
                    row[places[p]] = value;
                }
            }
        }
        if (at != words.size()) {
            throw in.refusal("it has " + words.size() + " values, where the header gives this "
                    + Tokens.quote(element.name()) + " " + at + "; the file is cut off, or the header is wrong");
        }
    }

    private void binary(PlyInput in, List<Property> properties, int[] places, double[] row) throws IOException {
        for (int p = 0; p < places.length; p++) {
            Property property = properties.get(p);
            if (places[p] >= 0) {
                row[places[p]] = in.number(property.type());
            } else {
                long count = property.length().isPresent() ? length(in.number(property.length().get())) : 1;
                in.skip(count * property.type().size());
            }
        }
    }

    private long length(double value) {
        if (value < 0 || value != (int) value) {
            throw new FileException(file, "it is damaged: a list claims " + value + " entries");
        }
        return (long) value;
    }

    private boolean isWeighted() {
        return used.size() > coordinates.size();
    }

    private double[] lastColumn() {
        return rows.stream().mapToDouble(row -> row[row.length - 1]).toArray();
    }

    private String unused() {
        String names = listed(Stream.concat(
                vertex.properties().stream().map(Property::name).filter(name -> !used.contains(name)),
                header.elements().stream().filter(element -> element.count() > 0).map(Element::name)
                        .filter(name -> !name.equals("vertex"))));
        return names.isEmpty() ? "" : "; not used: " + names;
    }

    private static String listed(Stream<String> names) {
        return Tokens.list(names.toList());
    }
}
