package dev.greenkhorn.internal.formats.mesh;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.NumberType;
import dev.greenkhorn.internal.formats.RecordInput;
import dev.greenkhorn.internal.formats.Tokens;
import dev.greenkhorn.internal.formats.VertexFormat;
import dev.greenkhorn.internal.formats.Vertices;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The STL format, as text or binary. It repeats a vertex for each triangle, so equal vertices count once. */
public final class StlFormat extends VertexFormat {
    /** A vertex as a key. */
    private record Corner(double x, double y, double z) {}

    private static final int TITLE_BYTES = 80;
    private static final int HEADER_BYTES = TITLE_BYTES + Integer.BYTES;
    private static final int TRIANGLE_BYTES = 50;
    private static final NumberType FLOAT = new NumberType('f', Float.BYTES, ByteOrder.LITTLE_ENDIAN);
    private static final NumberType COUNT = new NumberType('u', Integer.BYTES, ByteOrder.LITTLE_ENDIAN);

    @Override
    public String name() {
        return "STL";
    }

    @Override
    public boolean recognises(InputFile file) throws IOException {
        return isText(file) || isBinary(file);
    }

    @Override
    protected Vertices vertices(InputFile file) throws IOException {
        Vertices vertices = Vertices.inSpace(file);
        vertices.notUsed("triangles");
        vertices.notUsed("repeats of a vertex");
        Set<Corner> seen = new HashSet<>();
        Consumer<double[]> corners = corner -> {
            // Adding zero turns -0 into 0.
            if (seen.add(new Corner(corner[0] + 0.0, corner[1] + 0.0, corner[2] + 0.0))) {
                vertices.add(corner);
            }
        };
        if (isText(file)) {
            text(RecordInput.ofText(file, name()), corners);
        } else {
            binary(file, corners);
        }
        return vertices;
    }

    private static boolean isText(InputFile file) throws IOException {
        return file.peekLines().stream().limit(3).collect(Collectors.joining("\n"))
                .matches("(?i)solid.*\nfacet\\s+normal.*\nouter\\s+loop");
    }

    /** The binary form has no magic bytes. It is told by its length, or else by its first normal: zero or a unit. */
    private static boolean isBinary(InputFile file) throws IOException {
        ByteBuffer start = ByteBuffer.wrap(file.peek(HEADER_BYTES + TRIANGLE_BYTES)).order(ByteOrder.LITTLE_ENDIAN);
        long count = start.limit() < HEADER_BYTES + TRIANGLE_BYTES ? 0 : start.getInt(TITLE_BYTES);
        // In text, the count's high byte would not be zero.
        if (count <= 0 || count >= 1 << 24) {
            return false;
        }
        double squaredNormal = IntStream.range(0, 3).mapToDouble(k -> start.getFloat(HEADER_BYTES + k * Float.BYTES))
                .map(component -> component * component).sum();
        return squaredNormal == 0 || Math.abs(squaredNormal - 1) < 1e-3
                || (file.channel().isPresent() && file.channel().get().size() == HEADER_BYTES + TRIANGLE_BYTES * count);
    }

    private static void text(RecordInput in, Consumer<double[]> corners) throws IOException {
        String key = "";
        for (List<String> words = in.words(); !words.isEmpty(); words = in.wordsOrEnd()) {
            key = words.get(0).toLowerCase(Locale.ROOT);
            if (key.equals("vertex") && words.size() == 4) {
                corners.accept(in.numbers(words.subList(1, 4)));
            } else if (!Set.of("solid", "facet", "outer", "endloop", "endfacet", "endsolid").contains(key)) {
                throw in.refusal(Tokens.quote(String.join(" ", words)) + " does not belong in an STL file");
            }
        }
        if (!key.equals("endsolid")) {
            throw new EOFException();
        }
    }

    private static void binary(InputFile file, Consumer<double[]> corners) throws IOException {
        RecordInput in = RecordInput.ofBytes(file);
        in.skip(TITLE_BYTES);
        for (long left = (long) in.number(COUNT); left > 0; left--) {
            in.skip(3L * Float.BYTES);
            for (int corner = 0; corner < 3; corner++) {
                corners.accept(new double[] {in.number(FLOAT), in.number(FLOAT), in.number(FLOAT)});
            }
            in.skip(Short.BYTES);
        }
        if (!in.endsHere()) {
            throw new FileException(file.name(), "it looks like binary STL, but holds more data than it counts");
        }
    }
}
