package dev.greenkhorn.internal.formats.json;

import dev.greenkhorn.internal.formats.ArchiveFormat;
import dev.greenkhorn.internal.formats.ArrayArchive;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.Warnings;
import java.io.IOException;
import java.util.regex.Pattern;

/** JSON: nested lists of numbers, as NumPy's {@code tolist} gives them, or an object that names such lists. */
public final class JsonFormat extends ArchiveFormat {
    /** More than a bracket is needed, since a table may start with a title such as [2024] or a unit such as [m]. */
    private static final Pattern START = Pattern.compile(
            "\\s*+(\\{\\s*+[\"'}]|\\[\\s*+([\\[{\"]|([-+.\\deE]++|NaN|-?Infinity|null)\\s*+(,|]\\s*+\\z)))");
    private static final int START_BYTES = 1024;

    public JsonFormat(GridOptions grids, Warnings warnings) {
        super(grids, warnings);
    }

    @Override
    public String name() {
        return "JSON";
    }

    @Override
    public boolean recognises(InputFile file) throws IOException {
        return START.matcher(file.peekText(START_BYTES)).lookingAt();
    }

    @Override
    protected ArrayArchive open(InputFile file) throws IOException {
        return JsonArrays.read(file);
    }
}
