package dev.greenkhorn.internal.formats.mesh;

import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.NumberType;
import dev.greenkhorn.internal.formats.RecordInput;
import dev.greenkhorn.internal.formats.VertexFormat;
import dev.greenkhorn.internal.formats.Vertices;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** VTK's legacy format, as text or binary. Only its section POINTS is read. */
public final class VtkFormat extends VertexFormat {
    private static final Set<String> WITH_POINTS = Set.of("POLYDATA", "UNSTRUCTURED_GRID", "STRUCTURED_GRID");
    private static final int MAGIC_BYTES = 64;

    @Override
    public String name() {
        return "VTK";
    }

    @Override
    public boolean recognises(InputFile file) throws IOException {
        return file.peekText(MAGIC_BYTES).matches("(?is)\\s*#\\s*vtk\\s+DataFile.*");
    }

    @Override
    protected Vertices vertices(InputFile file) throws IOException {
        RecordInput in = RecordInput.ofText(file, name());
        List<String> previous = List.of();
        List<String> line = upperCase(in.words());
        // The title before the encoding is free text, and may be empty.
        while (!line.get(0).equals("DATASET") || !String.join(" ", previous).matches("ASCII|BINARY")) {
            previous = line;
            line = upperCase(in.words());
        }
        if (line.size() != 2 || !WITH_POINTS.contains(line.get(1))) {
            throw in.refusal("this VTK dataset lists no points; save its values as an NPY array of three axes,"
                        + " which is a grid");
        }
        while (!line.get(0).equals("POINTS") || line.size() != 3) {
            line = upperCase(in.words());
        }
        long count = in.count(line.get(1));
        Vertices vertices = Vertices.inSpace(file);
        vertices.expect(count);
        if (previous.get(0).equals("ASCII")) {
            text(in, count, vertices);
        } else {
            NumberType type = type(in, line.get(2));
            for (long i = 0; i < count; i++) {
                vertices.add(new double[] {in.number(type), in.number(type), in.number(type)});
            }
        }
        List<String> next = upperCase(in.wordsOrEnd());
        if (!next.isEmpty() && !next.get(0).matches("[A-Z_]{5,}")) {
            throw in.refusal("it holds more points than its VTK header counts");
        } else if (!next.isEmpty()) {
            vertices.notUsed("cells and attributes");
        }
        in.skipRest();
        return vertices;
    }

    /** The coordinates run on over the lines, with any number on each. */
    private static void text(RecordInput in, long count, Vertices vertices) throws IOException {
        double[] point = new double[3];
        for (long read = 0; read < 3 * count;) {
            for (double value : in.numbers(in.words())) {
                if (read == 3 * count) {
                    throw in.refusal("it holds more points than its VTK header counts");
                }
                point[(int) (read++ % 3)] = value;
                if (read % 3 == 0) {
                    vertices.add(point.clone());
                }
            }
        }
    }

    private static NumberType type(RecordInput in, String name) {
        return switch (name) {
            case "FLOAT" -> new NumberType('f', Float.BYTES, ByteOrder.BIG_ENDIAN);
            case "DOUBLE" -> new NumberType('f', Double.BYTES, ByteOrder.BIG_ENDIAN);
            default -> throw in.refusal("binary VTK points must be float or double; save the file as text");
        };
    }

    private static List<String> upperCase(List<String> words) {
        return words.stream().map(word -> word.toUpperCase(Locale.ROOT)).toList();
    }
}
