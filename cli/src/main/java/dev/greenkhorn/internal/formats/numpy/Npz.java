package dev.greenkhorn.internal.formats.numpy;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.formats.AxisOrder;
import dev.greenkhorn.internal.formats.DecompressionLimit;
import dev.greenkhorn.internal.formats.FileException;
import dev.greenkhorn.internal.formats.Inputs;
import dev.greenkhorn.internal.formats.NamedParts;
import dev.greenkhorn.internal.formats.table.Cells;
import dev.greenkhorn.internal.formats.table.TextDecoder;
import java.io.BufferedInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/**
 * NumPy's archive of arrays. It is read by the directory at its end: read from the start, one that is cut off between
 * its points and its weights would pass for points alone.
 */
public final class Npz implements NamedParts {
    private static final Pattern MEMBER = Pattern.compile("(?i)(.*\\.npz):(.+)");
    private static final String SUFFIX = ".npy";
    private static final int MOST_LISTED = 12;

    private final Path path;
    private final ZipFile zip;
    private final long size;
    private final Map<String, ZipEntry> arrays = new LinkedHashMap<>();

    private Npz(Path path, ZipFile zip, long size) {
        this.path = path;
        this.zip = zip;
        this.size = size;
    }

    public static boolean isArchive(BufferedInputStream in) throws IOException {
        byte[] start = TextDecoder.peek(in, 4);
        return TextDecoder.startsWith(start, "PK\3\4") || TextDecoder.startsWith(start, "PK\5\6");
    }

    /** The file that a path means: the archive of {@code file.npz:name}, unless a file has that very name. */
    public static Path fileOf(Path path) {
        Matcher member = MEMBER.matcher(path.toString());
        return member.matches() && !Files.exists(path) ? Path.of(member.group(1)) : path;
    }

    /** Opens the file at the path, or else a temporary copy of the stream. */
    public static Npz open(Path path, Optional<InputStream> stream) throws IOException {
        File source = (stream.isPresent() ? Files.createTempFile("greenkhorn", ".npz") : fileOf(path)).toFile();
        try {
            if (stream.isPresent()) {
                try (OutputStream out = Files.newOutputStream(source.toPath())) {
                    stream.get().transferTo(out);
                }
            }
            long size = Math.min(source.length(), DecompressionLimit.packed(path, stream.isEmpty()));
            // Names that are not marked as UTF-8 are taken byte by byte, which cannot fail.
            return new Npz(path, new ZipFile(source, ZipFile.OPEN_READ | (stream.isPresent() ? ZipFile.OPEN_DELETE : 0),
                    StandardCharsets.ISO_8859_1), size);
        } catch (ZipException e) {
            throw new FileException(path.toString(), "the archive is cut off or damaged", e);
        } finally {
            if (stream.isPresent()) {
                source.delete();
            }
        }
    }

    @Override
    public Inputs.Read<Measure> points(Inputs.ArrayReader<Measure> fromArray, AxisOrder axes) throws IOException {
        list();
        if (member().isPresent() || !arrays.containsKey("points") || !arrays.containsKey("weights")) {
            // An array beside the points could be their weights under another name, so none is preferred.
            return one(List.of(), ", or save them as 'points' and 'weights'", fromArray);
        }
        double[][] points = read("points", Inputs.loaded(Inputs::cloud)).value().points();
        double[] weights = read("weights", Inputs.loaded(Inputs::weightsOf)).value().weights();
        if (points.length != weights.length) {
            throw new FileException(path.toString(), "it has " + points.length + " points, but " + weights.length
                    + " weights; the points need the shape (n, d)");
        }
        return new Inputs.Read<>(Measure.of(points, weights), points.length + " points; coordinates: "
                + points[0].length + ", from 'points'; weights: 'weights'" + unused(List.of("points", "weights")));
    }

    @Override
    public Inputs.Read<Measure> weights(Inputs.ArrayReader<Measure> fromArray) throws IOException {
        list();
        return one(List.of("weights"), "", fromArray);
    }

    @Override
    public Inputs.Read<CostTensor> costs(Inputs.ArrayReader<CostTensor> fromArray) throws IOException {
        list();
        return one(List.of("cost"), "", fromArray);
    }

    @Override
    public void close() throws IOException {
        zip.close();
    }

    private Optional<String> member() {
        int length = fileOf(path).toString().length();
        return fileOf(path).equals(path) ? Optional.empty() : Optional.of(path.toString().substring(length + 1));
    }

    private void list() {
        String file = path.toString();
        try {
            for (ZipEntry entry : zip.stream().toList()) {
                String name = entry.getName();
                if (!name.endsWith(SUFFIX)) {
                    throw new FileException(file, "it is a workbook or an archive, with " + Cells.quote(name)
                            + " in it; save the data as CSV, NPY or NPZ");
                } else if (arrays.put(name.substring(0, name.length() - SUFFIX.length()), entry) != null) {
                    throw new FileException(file, "the archive holds " + Cells.quote(name) + " twice");
                }
            }
        } catch (IllegalArgumentException e) {
            throw new FileException(file, "the archive's directory is damaged");
        }
        if (arrays.isEmpty()) {
            throw new FileException(file, "the archive is empty");
        } else if (arrays.keySet().containsAll(List.of("format", "shape", "data"))) {
            throw new FileException(file, "it is a SciPy sparse matrix; save its toarray() instead, with inf for any"
                    + " pairs that are forbidden");
        }
    }

    /** The array that the path names, or the only one, or one with a name that is {@code usual} for the role. */
    private <T> Inputs.Read<T> one(List<String> usual, String advice, Inputs.ArrayReader<T> reader) throws IOException {
        String name = member().or(() -> arrays.keySet().stream()
                .filter(key -> arrays.size() == 1 || usual.contains(key)).findFirst())
                .orElseThrow(() -> new FileException(path.toString(), "it holds the arrays " + names(List.of())
                        + "; choose one, as in " + path + ":NAME" + advice));
        Inputs.Read<T> read = read(name, reader);
        return new Inputs.Read<>(read.value(),
                read.reading() + "; array: " + Cells.quote(name) + unused(List.of(name)));
    }

    private <T> Inputs.Read<T> read(String name, Inputs.ArrayReader<T> reader) throws IOException {
        ZipEntry entry = arrays.get(name);
        if (entry == null) {
            throw new FileException(path.toString(), "there is no such array; the archive holds " + names(List.of()));
        }
        // The path itself names a grid, which is looked up by it later.
        String file = path.toString();
        try (CheckedInputStream checked = new CheckedInputStream(zip.getInputStream(entry), new CRC32());
                BufferedInputStream in = new BufferedInputStream(checked)) {
            if (!TextDecoder.startsWith(TextDecoder.peek(in, NpyHeader.MAGIC.length()), NpyHeader.MAGIC)) {
                throw new FileException(file, Cells.quote(name) + " is not an NPY array");
            }
            Inputs.Read<T> read = reader.read(NpyHeader.read(file, in).within(size), in, Optional.empty());
            if (checked.getChecksum().getValue() != entry.getCrc()) {
                throw new FileException(file, Cells.quote(name) + " is damaged: its checksum is wrong");
            }
            return read;
        }
    }

    private String unused(List<String> used) {
        return arrays.size() == used.size() ? "" : "; not used: " + names(used);
    }

    private String names(List<String> except) {
        return arrays.keySet().stream().filter(name -> !except.contains(name)).limit(MOST_LISTED).map(Cells::quote)
                .collect(Collectors.joining(", ", "", arrays.size() - except.size() > MOST_LISTED ? ", ..." : ""));
    }
}
