package dev.greenkhorn.internal.formats.mesh;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.RecordInput;
import dev.greenkhorn.internal.formats.Tokens;
import dev.greenkhorn.internal.formats.VertexFormat;
import dev.greenkhorn.internal.formats.Vertices;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Wavefront's OBJ format. Each statement {@code v} is a point. */
public final class ObjFormat extends VertexFormat {
    /** The statements of the format, for polygons, free-form geometry and display. */
    private static final Set<String> STATEMENTS = Set.of("v", "vt", "vn", "vp", "vc", "f", "fo", "l", "p", "o", "g",
            "s", "mg", "mtllib", "usemtl", "maplib", "usemap", "cstype", "deg", "bmat", "step", "curv", "curv2", "surf",
            "parm", "trim", "hole", "scrv", "sp", "end", "con", "bevel", "c_interp", "d_interp", "lod", "shadow_obj",
            "trace_obj", "ctech", "stech");
    private static final Pattern VERTEX = Pattern.compile("v[ \t]+[-+.\\d]");
    private static final Pattern OF_A_MESH = Pattern.compile("(v[nt]|f)[ \t]+[-+.\\d]");
    /** One or two rows of a table may well have the label v. */
    private static final int FEWEST_VERTICES = 3;
    /** After its three coordinates, a vertex may have a colour with opacity. */
    private static final int MOST_VALUES = 7;

    @Override
    public String name() {
        return "OBJ";
    }

    /** The format has no magic bytes, so it is told from a table by its statements, and at last by the file's name. */
    @Override
    public boolean recognises(InputFile file) throws IOException {
        List<String> lines = file.peekLines().stream().filter(line -> !line.startsWith("#")).toList();
        long vertices = lines.stream().filter(line -> VERTEX.matcher(line).lookingAt()).count();
        boolean named = file.location().toString().matches("(?is).*\\.obj(\\.gz)?");
        boolean statements = lines.stream().allMatch(line -> STATEMENTS.contains(line.split("[ \t]", 2)[0]));
        if (vertices < FEWEST_VERTICES) {
            return named && (statements || vertices > 0);
        }
        return named || statements || lines.stream().anyMatch(line -> OF_A_MESH.matcher(line).lookingAt());
    }

    @Override
    protected Vertices vertices(InputFile file) throws IOException {
        RecordInput in = RecordInput.ofText(file, name());
        Vertices vertices = Vertices.inSpace(file);
        double highest = 0;
        for (List<String> words = statement(in); !words.isEmpty(); words = statement(in)) {
            String key = words.get(0);
            if (!STATEMENTS.contains(key)) {
                throw in.refusal(Tokens.quote(key) + " is not an OBJ statement");
            } else if (key.equals("v")) {
                vertices.add(vertex(in, words.subList(1, words.size())));
                if (words.size() > 1 + vertices.width()) {
                    vertices.notUsed("values after z");
                }
                continue;
            }
            vertices.notUsed(key);
            for (int corner = 1; key.equals("f") && corner < words.size(); corner++) {
                double index = Tokens.parse(words.get(corner).split("/", 2)[0]);
                highest = index > highest ? index : highest;
            }
        }
        if (highest > vertices.size()) {
            throw new FileException(file.name(), "an OBJ face uses vertex " + (long) highest + ", but there are only "
                    + vertices.size() + "; the file is damaged");
        }
        return vertices;
    }

    private static double[] vertex(RecordInput in, List<String> values) {
        if (values.size() < 3 || values.size() > MOST_VALUES) {
            throw in.refusal("an OBJ vertex needs x, y and z, and perhaps a colour, but this one has " + values.size()
                    + " values");
        }
        // A colour is not used, so it may be NaN.
        values.subList(3, values.size()).forEach(in::numberOrNaN);
        return in.numbers(values.subList(0, 3));
    }

    /** The words of the next statement, which goes on after a line that ends with a backslash. */
    private static List<String> statement(RecordInput in) throws IOException {
        List<String> words = new ArrayList<>(in.uncommentedOrEnd());
        while (!words.isEmpty() && words.get(words.size() - 1).equals("\\")) {
            words.remove(words.size() - 1);
            words.addAll(in.uncommented());
        }
        return words;
    }
}
