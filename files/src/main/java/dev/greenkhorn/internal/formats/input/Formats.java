package dev.greenkhorn.internal.formats.input;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.FileFormat;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.Warnings;
import dev.greenkhorn.internal.formats.hdf5.Hdf5Format;
import dev.greenkhorn.internal.formats.image.ImageFormat;
import dev.greenkhorn.internal.formats.json.JsonFormat;
import dev.greenkhorn.internal.formats.market.MatrixMarketFormat;
import dev.greenkhorn.internal.formats.matlab.MatFormat;
import dev.greenkhorn.internal.formats.matlab.OctaveFormat;
import dev.greenkhorn.internal.formats.mesh.ObjFormat;
import dev.greenkhorn.internal.formats.mesh.OffFormat;
import dev.greenkhorn.internal.formats.mesh.PcdFormat;
import dev.greenkhorn.internal.formats.mesh.StlFormat;
import dev.greenkhorn.internal.formats.mesh.VtkFormat;
import dev.greenkhorn.internal.formats.numpy.NpyFormat;
import dev.greenkhorn.internal.formats.numpy.NpzFormat;
import dev.greenkhorn.internal.formats.ply.PlyFormat;
import dev.greenkhorn.internal.formats.table.TableFormat;
import dev.greenkhorn.internal.formats.table.TableOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The one list of input formats. */
final class Formats {
    private final List<FileFormat> all;

    Formats(GridOptions grids, TableOptions tables, Warnings warnings) {
        // The first format that recognises a file reads it. Tables accept any text, so they must stay last.
        all = List.of(
                new NpyFormat(grids),
                new NpzFormat(grids, warnings),
                new Hdf5Format(grids, warnings),
                new MatFormat(grids, warnings),
                new PlyFormat(warnings),
                new ImageFormat(grids),
                new MatrixMarketFormat(grids),
                new VtkFormat(),
                new PcdFormat(warnings),
                new OffFormat(),
                new StlFormat(),
                new OctaveFormat(grids, warnings),
                new JsonFormat(grids, warnings),
                new ObjFormat(),
                new TableFormat(tables, grids, warnings));
    }

    /** The file to open: the archive for a path such as {@code data.npz:cost}, unless a file has that exact name. */
    Path locate(Path path) {
        if (Files.exists(path)) {
            return path;
        }
        String name = path.toString();
        for (int colon = name.lastIndexOf(':'); colon > 0; colon = name.lastIndexOf(':', colon - 1)) {
            Path archive = Path.of(name.substring(0, colon));
            if (Files.exists(archive) && !Files.isDirectory(archive)) {
                return archive;
            }
        }
        return path;
    }

    /** The format of a file, judged by its content. */
    FileFormat detect(InputFile file) throws IOException {
        for (FileFormat format : all) {
            if (format instanceof TableFormat) {
                ForeignFormats.refuse(file);
            }
            if (format.recognises(file)) {
                if (file.part().isPresent() && !format.hasNamedArrays()) {
                    throw new FileException(file.name(),
                            "the file is read as " + format.name() + ", so it has no named arrays");
                }
                return format;
            }
        }
        throw new FileException(file.name(), "it holds binary data, and is not " + names());
    }

    /** The names of all formats as a phrase, with tables first. */
    private String names() {
        List<String> names = new ArrayList<>(all.stream().map(FileFormat::name).toList());
        Collections.rotate(names, 1);
        return String.join(", ", names).replaceFirst(", ([^,]*)$", " or $1");
    }
}
