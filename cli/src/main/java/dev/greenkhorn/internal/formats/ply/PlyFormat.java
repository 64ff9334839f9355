package dev.greenkhorn.internal.formats.ply;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.formats.AxisOrder;
import dev.greenkhorn.internal.formats.FileException;
import dev.greenkhorn.internal.formats.FileFormat;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.Reading;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;

/** The PLY format for point clouds and meshes, as text or binary. Only the vertices are used. */
public final class PlyFormat implements FileFormat {
    /**
     * Allows a byte-order mark and white space, which an editor may have added. Such a file would otherwise be read as
     * a table, with its normals taken for coordinates.
     */
    private static final Pattern MAGIC = Pattern.compile("(?i)(\357\273\277|\377\376|\376\377)?\\s*ply[ \t]*[\r\n]");
    private static final int MAGIC_BYTES = 64;

    @Override
    public String name() {
        return "PLY";
    }

    @Override
    public boolean recognises(InputFile file) throws IOException {
        String start = new String(file.peek(MAGIC_BYTES), StandardCharsets.ISO_8859_1);
        return MAGIC.matcher(start.replace("\0", "")).lookingAt();
    }

    @Override
    public Reading<Measure> points(InputFile file, AxisOrder axes) throws IOException {
        return vertices(file).points(axes);
    }

    @Override
    public Reading<Measure> weights(InputFile file) throws IOException {
        return vertices(file).weights();
    }

    @Override
    public Reading<CostTensor> costs(InputFile file) {
        throw new FileException(file.name(), "a PLY file holds points, not costs");
    }

    private static PlyVertices vertices(InputFile file) throws IOException {
        return PlyVertices.read(file.name(), file.stream(), file.compressedSize());
    }
}
