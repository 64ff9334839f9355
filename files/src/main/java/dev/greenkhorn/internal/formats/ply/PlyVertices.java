package dev.greenkhorn.internal.formats.ply;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.RecordInput;
import dev.greenkhorn.internal.formats.Tokens;
import dev.greenkhorn.internal.formats.Vertices;
import dev.greenkhorn.internal.formats.Warnings;
import dev.greenkhorn.internal.formats.ply.PlyHeader.Element;
import dev.greenkhorn.internal.formats.ply.PlyHeader.Property;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/**
 * Reads the vertices of a PLY file. The other elements are counted, to detect a wrong header or a cut-off file. Once a
 * sound face has followed the last vertex, the vertices are known to be whole, so later faults matter less.
 */
final class PlyVertices {
    private static final int FEWEST_CORNERS = 3;

    private final String file;
    private final RecordInput in;
    private final PlyHeader header;
    private final Element vertex;
    private final Vertices vertices;
    /** Whether the record that was read last is a vertex. */
    private boolean afterVertex;
    private boolean verticesEnded;

    PlyVertices(InputFile source) throws IOException {
        file = source.name();
        in = RecordInput.ofText(source, "PLY");
        header = PlyHeader.read(in);
        List<Element> found = header.elements().stream().filter(element -> element.name().equals("vertex")).toList();
        if (found.size() != 1 || found.get(0).count() == 0) {
            throw new FileException(file, "a PLY file needs one element 'vertex', with at least one vertex");
        }
        vertex = found.get(0);
        vertices = new Vertices(source, vertex.properties().stream().filter(property -> property.length().isEmpty())
                .map(Property::name).toList());
        vertex.properties().stream().map(Property::name).forEach(vertices::notUsed);
    }

    Vertices read(Warnings warnings) throws IOException {
        vertices.expect(vertex.count());
        try {
            for (Element element : header.elements()) {
                records(element);
            }
            if (header.text() ? !in.wordsOrEnd().isEmpty() : !in.endsHere()) {
                throw new FileException(file, "it holds more data than its PLY header counts");
            }
        } catch (FileException e) {
            if (!verticesEnded) {
                throw e;
            }
            in.skipRest();
            warnings.accept(e.message(), "; the fault lies after its " + vertices.size()
                    + " vertices, which are read");
        }
        return vertices;
    }

    private void records(Element element) throws IOException {
        boolean kept = element.name().equals("vertex");
        int[] places = element.properties().stream()
                .mapToInt(property -> kept && property.length().isEmpty() ? vertices.place(property.name()) : -1)
                .toArray();
        if (!kept && element.count() > 0) {
            vertices.notUsed(element.name());
        }
        // Records without properties take no bytes, so the end of the file would never stop a false count of them.
        for (long i = 0; i < element.count() && places.length > 0; i++) {
            double[] row = new double[kept ? vertices.width() : 0];
            boolean mayBeFace = afterVertex && !kept && element.properties().get(0).length().isPresent();
            if (header.text()) {
                List<String> words = in.words();
                verticesEnded |= mayBeFace && words.size() != vertex.properties().size()
                        && isFace(words.stream().mapToDouble(Tokens::parse).toArray());
                if (!verticesEnded) {
                    text(words, element, places, row);
                }
            } else {
                binary(element.properties(), places, row, mayBeFace);
            }
            if (kept) {
                vertices.add(row);
            }
            afterVertex = kept;
        }
    }

    /** Whether the numbers start with a count of corners, and then that many indices of vertices. */
    private boolean isFace(double[] numbers) {
        double corners = numbers[0];
        return corners >= FEWEST_CORNERS && corners == (int) corners && corners < numbers.length
                && Arrays.stream(numbers, 1, 1 + (int) corners)
                        .allMatch(index -> index >= 0 && index < vertex.count() && index == (long) index);
    }

    private void text(List<String> words, Element element, int[] places, double[] row) {
        long at = 0;
        for (int p = 0; p < places.length; p++, at++) {
            boolean list = element.properties().get(p).length().isPresent();
            if (at < words.size() && list) {
                at += length(in.number(words.get((int) at)));
            } else if (at < words.size() && places[p] >= 0) {
                row[places[p]] = in.number(words.get((int) at));
            }
        }
        if (at != words.size()) {
            throw in.refusal("it has " + words.size() + " values, where the header gives this "
                    + Tokens.quote(element.name()) + " " + at + "; the file is cut off, or the header is wrong");
        }
    }

    private void binary(List<Property> properties, int[] places, double[] row, boolean mayBeFace) throws IOException {
        for (int p = 0; p < places.length; p++) {
            Property property = properties.get(p);
            if (places[p] >= 0) {
                row[places[p]] = in.number(property.type());
                continue;
            }
            long count = property.length().isPresent() ? length(in.number(property.length().get())) : 1;
            if (mayBeFace && p == 0 && count <= Byte.MAX_VALUE) {
                double[] face = new double[1 + (int) count];
                face[0] = (double) count;
                for (int corner = 1; corner < face.length; corner++) {
                    face[corner] = in.number(property.type());
                }
                verticesEnded = isFace(face);
            } else {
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
}
