package dev.greenkhorn.internal.formats.hdf5;

import dev.greenkhorn.internal.formats.ArchiveFormat;
import dev.greenkhorn.internal.formats.ArrayArchive;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.Warnings;
import java.io.IOException;
import java.nio.charset.StandardCharsets;

/** The HDF5 format. This class does not refer to jHDF, so that library is loaded only when such a file is read. */
public final class Hdf5Format extends ArchiveFormat {
    private static final String MAGIC = "\211HDF\r\n\32\n";
    /** The signature may follow a user block of 512 bytes, as in a MAT file, or of that times a power of two. */
    private static final int FIRST_BLOCK = 512;
    private static final int LAST_BLOCK = 8192;

    public Hdf5Format(GridOptions grids, Warnings warnings) {
        super(grids, warnings);
    }

    @Override
    public String name() {
        return "HDF5";
    }

    @Override
    public boolean recognises(InputFile file) throws IOException {
        String start = new String(file.peek(LAST_BLOCK + MAGIC.length()), StandardCharsets.ISO_8859_1);
        for (int offset = 0; offset <= LAST_BLOCK; offset = Math.max(FIRST_BLOCK, 2 * offset)) {
            if (start.startsWith(MAGIC, offset)) {
                return true;
            }
        }
        return false;
    }

    @Override
    protected ArrayArchive open(InputFile file) throws IOException {
        return Hdf5Archive.open(file);
    }
}
