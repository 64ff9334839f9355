package dev.greenkhorn.internal.formats.input;

import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.InputFile;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Formats that are recognised and refused, each with the way to convert it. Many would pass as a wrong table. */
final class ForeignFormats {
    /**
     * A format that is not read.
     *
     * @param signature a pattern for the start of the file
     * @param name what the file is
     * @param advice what to do
     */
    private record Foreign(String signature, String name, Object advice) {}

    private static final String TO_PLY = "save it as PLY, as meshio or MeshLab can";
    private static final String SCAN_TO_PLY = "save it as PLY, as CloudCompare can";
    private static final String TO_CSV = "save the coordinates as CSV";
    private static final Message TO_PNG = Message.of("save it as PNG, or as NPY for ", Setting.GRID);
    private static final String TO_NPY = "load it in Python, and save the array with numpy.save";
    private static final Message TO_GRID = Message.of(TO_NPY, ", then give ", Setting.GRID);
    private static final String UNPACK = "unpack it first; only gzip is read";
    /** Enough for DICOM and NIfTI, whose signatures follow a header. */
    private static final int BINARY_BYTES = 352;
    private static final int TEXT_LINES = 40;
    private static final int LINE_CHARS = 100;
    /** The signature may start on any of the first lines. */
    private static final String ANY_LINE = "(.*\n)*?";

    /** Signatures of bytes, in which a dot is any byte. */
    private static final List<Foreign> BINARY = List.of(
            new Foreign("LASF", "a LAS or LAZ scan", SCAN_TO_PLY),
            new Foreign("ASTM-E57", "an E57 scan", SCAN_TO_PLY),
            new Foreign("glTF[\1\2]\0", "a glTF scene", TO_PLY),
            new Foreign("Kaydara FBX", "an FBX scene", TO_PLY),
            new Foreign("PAR1\25", "a Parquet table", "convert it with pandas.read_parquet(...).to_csv(...)"),
            new Foreign("ARROW1\0|FEA1\0", "a Feather table", "convert it with pandas.read_feather(...).to_csv(...)"),
            new Foreign("SQLite format 3\0", "an SQLite database", TO_CSV),
            new Foreign("\0\0\47\n\0", "a shapefile", TO_CSV),
            new Foreign("RD[XA][23]\n|X\n\0\0\0[\2\3]|A\n[23]\n\\d{6}\n", "R data", "save it in R with write.csv"),
            new Foreign("\200[\2-\5]", "a Python pickle, which is never loaded", TO_NPY),
            new Foreign("CDF[\1\2\5]", "classic netCDF", "convert it to netCDF-4 with nccopy -k nc4"),
            new Foreign("\16\3\23\1", "HDF4", "convert it to HDF5 with h4toh5"),
            new Foreign("Octave-1-[LB]", "Octave's binary format", "save it in Octave with save -v7"),
            new Foreign("[\0\n\24\36\50\62]\0\0\0.{8}[\0\1]\0\0\0[\2-\100]\0\0\0[A-Za-z]", "a MAT file of version 4",
                    "save it with save -v7"),
            new Foreign(".{344}n[+i]1\0|.{4}n[+i]2\0", "a NIfTI volume", TO_GRID),
            new Foreign(".{128}DICM\2\0", "a DICOM image", TO_GRID),
            new Foreign("SIMPLE  = {20}T", "a FITS image", TO_GRID),
            new Foreign("BM.{4}\0{4}|RIFF.{4}WEBP|\0{3}.ftyp", "a BMP, WebP, HEIC or AVIF image", TO_PNG),
            new Foreign("BZh\\d1AY|\3757zXZ\0|\\(\265/\375|7z\274\257", "packed by bzip2, xz, zstd or 7-Zip", UNPACK),
            new Foreign(".{257}ustar[\0 ]", "a tar archive", UNPACK));

    /** Signatures of the first lines that are not empty, with single spaces between their words. */
    private static final List<Foreign> TEXT = List.of(
            new Foreign("(<\\?xml.*\n?)?(<!--.*\n)*<VTKFile", "VTK's XML format", TO_PLY),
            new Foreign("<(\\?xml|!--|(?i:!doctype|html|table|svg|kml|gpx|x3d|collada)[ >\n])", "XML or HTML", TO_CSV),
            new Foreign(ANY_LINE + "\\[+ ?[-+.\\deE]+(, ?[-+.\\deE]+)+ ?(]+,?|],.*)\n", "JSON below other text",
                    "remove that text"),
            new Foreign("%YAML|---\n\\w+:", "YAML", TO_CSV),
            new Foreign("\\$(MeshFormat|NOD)\n", "a Gmsh mesh", TO_PLY),
            new Foreign("(#.*\n)*MeshVersionFormatted", "a Medit mesh", TO_PLY),
            new Foreign(ANY_LINE + "(?i)\\*node(,.*)?\n", "an Abaqus or LS-DYNA mesh", TO_PLY),
            new Foreign(ANY_LINE + "(?i)variables ?=.*\n(\".*\n)*zone\\b", "a Tecplot file", TO_PLY),
            new Foreign("#(VRML|X3D|Inventor|usda) |; FBX ", "a VRML, USD or FBX scene", TO_PLY),
            new Foreign("(999\n.*\n)*0\nSECTION\n", "a DXF drawing", TO_PLY),
            new Foreign("\\d+\n\\d+\n(\\S+ \\S+ \\S+\n){4}(\\S+ \\S+ \\S+ \\S+\n){4}", "a PTX scan", SCAN_TO_PLY),
            new Foreign("(#.*\n)*\\d+ [23] \\d [01]\n(#.*\n)*(0 .*\\..*\n1|1 .*\\..*\n2) ", "a TetGen or Triangle mesh",
                    TO_PLY),
            new Foreign("P[1-7Ff](\n(#.*\n)*\\d+ \\d+[ \n]|( \\d+){2,}\n[\\d#])", "a Netpbm image", TO_PNG),
            new Foreign("NRRD000\\d\n|ObjectType = Image|NDims = \\d", "an NRRD or MetaImage volume", TO_GRID),
            new Foreign("(?i)ncols \\d+\nnrows \\d|DSAA\n", "an Esri or Surfer grid", TO_GRID),
            new Foreign("(%.*\n)*(?i)@relation ", "an ARFF table", "convert it to CSV with scipy.io.arff and pandas"),
            new Foreign("(#.*\n)*[-+.,\\d]+ (qid:\\d+ )?\\d+:[-+.\\deE]+ \\d+:(?!\\d\\d:)[-.\\d]", "in LIBSVM's format",
                    "load it with sklearn.datasets.load_svmlight_file, and save X.toarray() with numpy.save"),
            new Foreign(ANY_LINE + "(NODE_COORD|EDGE_WEIGHT)_SECTION", "a TSPLIB problem", TO_CSV),
            new Foreign("ITEM: (TIME|UNITS)", "a LAMMPS dump", TO_CSV),
            new Foreign("HEADER .*\n(TITLE|COMPND|REMARK) |" + ANY_LINE + "((ATOM|HETATM) \\d+ [A-Z]\\S* [A-Z]{3} "
                    + "|_atom_site[._]|@<TRIPOS>|\\d[ \\d]* V[23]000\n)", "a PDB, CIF or MOL molecule", TO_CSV),
            new Foreign("(MULTI)?(POINT|LINESTRING|POLYGON)( [ZM]+)? ?\\(", "WKT geometry", TO_CSV));

    private ForeignFormats() {}

    /** Throws if the file is in one of these formats. */
    static void refuse(InputFile file) throws IOException {
        byte[] bytes = file.peek(BINARY_BYTES);
        // Compiling the patterns would delay every table of plain text.
        if (IntStream.range(0, bytes.length).anyMatch(i -> bytes[i] < '\t') || file.startsWith("SIMPLE")
                || file.startsWith("A\n") || file.startsWith("RDA")) {
            refuse(file, BINARY, Pattern.DOTALL, new String(bytes, StandardCharsets.ISO_8859_1));
        }
        refuse(file, TEXT, 0, file.peekLines().stream().limit(TEXT_LINES)
                .map(line -> line.substring(0, Math.min(LINE_CHARS, line.length())) + "\n")
                .collect(Collectors.joining()).replaceAll("[ \t]+", " "));
    }

    private static void refuse(InputFile file, List<Foreign> formats, int flags, String start) {
        for (Foreign format : formats) {
            if (Pattern.compile(format.signature(), flags).matcher(start).lookingAt()) {
                throw new FileException(file.name(), "it is " + format.name() + "; ", format.advice());
            }
        }
    }
}
