package dev.greenkhorn.internal.formats.matlab;

import dev.greenkhorn.internal.formats.ArchiveFormat;
import dev.greenkhorn.internal.formats.ArrayArchive;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.Warnings;
import java.io.IOException;
import java.nio.charset.StandardCharsets;

/**
 * MATLAB's MAT format of versions 5 to 7; version 7.3 is HDF5. This class does not refer to the MAT File Library, so
 * that is loaded only when such a file is read.
 */
public final class MatFormat extends ArchiveFormat {
    /** Text, and then the version and the byte order in the last four bytes. */
    static final int HEADER_BYTES = 128;

    public MatFormat(GridOptions grids, Warnings warnings) {
        super(grids, warnings);
    }

    @Override
    public String name() {
        return "MAT";
    }

    @Override
    public boolean recognises(InputFile file) throws IOException {
        String header = new String(file.peek(HEADER_BYTES), StandardCharsets.ISO_8859_1);
        return header.startsWith("\0\1IM", HEADER_BYTES - 4) || header.startsWith("\1\0MI", HEADER_BYTES - 4);
    }

    @Override
    protected ArrayArchive open(InputFile file) throws IOException {
        return MatVariables.open(file);
    }
}
