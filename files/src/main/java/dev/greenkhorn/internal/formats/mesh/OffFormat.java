package dev.greenkhorn.internal.formats.mesh;

import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.RecordInput;
import dev.greenkhorn.internal.formats.VertexFormat;
import dev.greenkhorn.internal.formats.Vertices;
import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Geomview's OFF format, as text: a keyword, the counts, a line for each vertex, and a line for each face. */
public final class OffFormat extends VertexFormat {
    /** The prefixes announce texture, colours, normals, and other dimensions. ModelNet joins the first count to it. */
    private static final Pattern KEYWORD = Pattern.compile("((?:ST)?[CN]{0,2})(4?n?)OFF(\\d*)");
    private static final Pattern START =
            Pattern.compile(KEYWORD.pattern() + "( *(#.*)?\n| )(BINARY|(\\d+\n)?\\d+ \\d)");

    @Override
    public String name() {
        return "OFF";
    }

    @Override
    public boolean recognises(InputFile file) throws IOException {
        String start = file.peekLines().stream().filter(line -> !line.startsWith("#")).limit(3)
                .collect(Collectors.joining("\n"));
        return start.contains("OFF") && START.matcher(start.replaceAll("[ \t]+", " ")).lookingAt();
    }

    @Override
    protected Vertices vertices(InputFile file) throws IOException {
        RecordInput in = RecordInput.ofText(file, name());
        List<String> first = in.uncommented();
        Matcher keyword = KEYWORD.matcher(first.get(0));
        if (!keyword.matches() || !keyword.group(2).isEmpty() || first.contains("BINARY")) {
            throw in.refusal("only text OFF files in three dimensions are read; save the vertices as PLY or CSV");
        }
        List<String> counts = Stream.concat(Stream.of(keyword.group(3)), first.stream().skip(1))
                .filter(word -> !word.isEmpty()).toList();
        counts = counts.isEmpty() ? in.uncommented() : counts;
        if (counts.size() < 2 || counts.size() > 3) {
            throw in.refusal("an OFF file needs the counts of its vertices, faces and edges here");
        }
        long count = in.count(counts.get(0));
        long faces = in.count(counts.get(1));
        Vertices vertices = Vertices.inSpace(file);
        vertices.expect(count);
        int width = 0;
        for (long i = 0; i < count; i++) {
            List<String> words = in.uncommented();
            width = i == 0 ? words.size() : width;
            if (words.size() < 3 || words.size() != width) {
                throw in.refusal("this OFF vertex has " + words.size() + " values, and not " + Math.max(3, width)
                        + "; the file is cut off, or its counts are wrong");
            }
            vertices.add(in.numbers(words.subList(0, 3)));
        }
        if (width > 3) {
            vertices.notUsed("values after z");
        }
        for (long i = 0; i < faces; i++) {
            List<String> words = in.uncommented();
            // A vertex in the place of the first face means that the count of vertices is too low.
            if (i == 0 && in.count(words.get(0)) >= words.size()) {
                throw in.refusal("this is not an OFF face; the file's counts are wrong");
            }
            vertices.notUsed("faces");
        }
        if (!in.uncommentedOrEnd().isEmpty()) {
            throw in.refusal("it holds more data than its OFF header counts");
        }
        return vertices;
    }
}
