package dev.greenkhorn.internal.formats.numpy;

import dev.greenkhorn.internal.formats.ArchiveFormat;
import dev.greenkhorn.internal.formats.ArrayArchive;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.InputFile;
import java.io.IOException;
import java.util.function.Consumer;

/** NumPy's NPZ format: a ZIP archive of named NPY arrays. */
public final class NpzFormat extends ArchiveFormat {
    public NpzFormat(GridOptions grids, Consumer<String> warnings) {
        super(grids, warnings);
    }

    @Override
    public String name() {
        return "NPZ";
    }

    @Override
    public boolean recognises(InputFile file) throws IOException {
        return file.startsWith("PK\3\4") || file.startsWith("PK\5\6");
    }

    @Override
    protected ArrayArchive open(InputFile file) throws IOException {
        return NpzArchive.open(file);
    }
}
