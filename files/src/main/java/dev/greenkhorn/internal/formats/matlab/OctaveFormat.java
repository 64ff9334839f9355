package dev.greenkhorn.internal.formats.matlab;

import dev.greenkhorn.internal.formats.ArchiveFormat;
import dev.greenkhorn.internal.formats.ArrayArchive;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.Warnings;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/** The text format of Octave's {@code save}, in which comments give each variable's name, type and size. */
public final class OctaveFormat extends ArchiveFormat {
    public OctaveFormat(GridOptions grids, Warnings warnings) {
        super(grids, warnings);
    }

    @Override
    public String name() {
        return "Octave text";
    }

    @Override
    public boolean recognises(InputFile file) throws IOException {
        List<String> lines = file.peekLines();
        return IntStream.range(1, lines.size()).anyMatch(i -> lines.get(i).contains("type: ")
                && lines.get(i - 1).matches("[#%] name: \\w+") && lines.get(i).matches(
                        "[#%] type: [\\w ]*(matrix|scalar|range|string|cell|struct|bool)"));
    }

    @Override
    protected ArrayArchive open(InputFile file) throws IOException {
        return new OctaveVariables(file);
    }
}
