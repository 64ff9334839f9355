package dev.greenkhorn.internal.formats.ply;

import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.VertexFormat;
import dev.greenkhorn.internal.formats.Vertices;
import dev.greenkhorn.internal.formats.Warnings;
import java.io.IOException;
import java.util.regex.Pattern;

/** The PLY format for point clouds and meshes, as text or binary. Only the vertices are used. */
public final class PlyFormat extends VertexFormat {
    /**
     * Allows white space, which an editor may have added. Such a file would otherwise be read as a table, with its
     * normals taken for coordinates.
     */
    private static final Pattern MAGIC = Pattern.compile("(?i)\\s*ply[ \t]*[\r\n]");
    private static final int MAGIC_BYTES = 64;

    private final Warnings warnings;

    public PlyFormat(Warnings warnings) {
        this.warnings = warnings;
    }

    @Override
    public String name() {
        return "PLY";
    }

    @Override
    public boolean recognises(InputFile file) throws IOException {
        return MAGIC.matcher(file.peekText(MAGIC_BYTES)).lookingAt();
    }

    @Override
    protected Vertices vertices(InputFile file) throws IOException {
        return new PlyVertices(file).read(warnings);
    }
}
