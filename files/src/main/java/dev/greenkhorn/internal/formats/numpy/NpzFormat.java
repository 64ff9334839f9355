package dev.greenkhorn.internal.formats.numpy;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.ArchiveFormat;
import dev.greenkhorn.internal.formats.ArrayArchive;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.Reading;
import dev.greenkhorn.internal.formats.Warnings;
import java.io.IOException;

/** NumPy's NPZ format: a ZIP archive of named NPY arrays. */
public final class NpzFormat extends ArchiveFormat {
    public NpzFormat(GridOptions grids, Warnings warnings) {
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
    public Reading<CostTensor> costs(InputFile file) throws IOException {
        try (NpzArchive archive = NpzArchive.open(file)) {
            return ScipyMatrix.isIn(archive) && file.part().isEmpty() ? ScipyMatrix.costs(file.name(), archive)
                    : costs(file, dense(file, archive));
        }
    }

    @Override
    protected ArrayArchive open(InputFile file) throws IOException {
        return dense(file, NpzArchive.open(file));
    }

    private static NpzArchive dense(InputFile file, NpzArchive archive) throws IOException {
        if (ScipyMatrix.isIn(archive)) {
            archive.close();
            throw new FileException(file.name(), "it is a SciPy sparse matrix, which can only be read whole, as a cost;"
                    + " for points or weights, save its toarray() instead");
        }
        return archive;
    }
}
