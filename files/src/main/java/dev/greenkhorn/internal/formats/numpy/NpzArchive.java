package dev.greenkhorn.internal.formats.numpy;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.ArrayArchive;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.MagicBytes;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.SeekableFile;
import dev.greenkhorn.internal.formats.Tokens;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/**
 * The arrays of an open NPZ file. They are found through the ZIP directory at its end. If it were read from the start,
 * a file cut off between its points and its weights would look like a file of points alone.
 */
final class NpzArchive implements ArrayArchive {
    private static final String SUFFIX = ".npy";

    private final String file;
    private final ZipFile zip;
    private final long size;
    private final Map<String, ZipEntry> arrays = new LinkedHashMap<>();

    private NpzArchive(String file, ZipFile zip, long size) {
        this.file = file;
        this.zip = zip;
        this.size = size;
    }

    /** Opens the archive. A ZIP needs random access, so a pipe or a gzipped file is copied to a temporary file. */
    static NpzArchive open(InputFile file) throws IOException {
        try (SeekableFile source = SeekableFile.of(file)) {
            // Names that are not marked as UTF-8 are taken byte by byte, which cannot fail.
            ZipFile zip = new ZipFile(source.path().toFile(),
                    ZipFile.OPEN_READ | (source.temporary() ? ZipFile.OPEN_DELETE : 0), StandardCharsets.ISO_8859_1);
            try {
                NpzArchive archive = new NpzArchive(file.name(), zip, source.packedSize());
                archive.readDirectory();
                return archive;
            } catch (RuntimeException e) {
                zip.close();
                throw e;
            }
        } catch (ZipException e) {
            throw new FileException(file.name(), "the archive is cut off or damaged", e);
        }
    }

    /** The names of the arrays, in the archive's order. */
    @Override
    public List<String> names() {
        return List.copyOf(arrays.keySet());
    }

    /** Loads one array, and verifies its checksum. */
    @Override
    public NumericArray read(String name) throws IOException {
        return read(name, NpyFormat::read);
    }

    /** Reads an NPY stream to its end. */
    interface Parser<T> {
        /** Takes the size of the whole archive, which limits what its arrays may claim. */
        T parse(String file, InputStream in, long compressedSize) throws IOException;
    }

    /** Loads one array with a parser, and verifies its checksum. */
    <T> T read(String name, Parser<T> parser) throws IOException {
        ZipEntry entry = arrays.get(name);
        if (entry == null) {
            throw noSuchArray(file);
        }
        try (CheckedInputStream checked = new CheckedInputStream(zip.getInputStream(entry), new CRC32());
                BufferedInputStream in = new BufferedInputStream(checked)) {
            if (!MagicBytes.comeNext(in, NpyHeader.MAGIC)) {
                throw new FileException(file, Tokens.quote(name) + " is not an NPY array");
            }
            T array = parser.parse(file, in, size);
            if (checked.getChecksum().getValue() != entry.getCrc()) {
                throw new FileException(file, Tokens.quote(name) + " is damaged: its checksum is wrong");
            }
            return array;
        }
    }

    @Override
    public void close() throws IOException {
        zip.close();
    }

    private void readDirectory() {
        try {
            for (ZipEntry entry : zip.stream().toList()) {
                String name = entry.getName();
                if (!name.endsWith(SUFFIX)) {
                    throw new FileException(file, "it is a workbook or an archive, with " + Tokens.quote(name)
                            + " in it; save the data as CSV, NPY or NPZ");
                } else if (arrays.put(name.substring(0, name.length() - SUFFIX.length()), entry) != null) {
                    throw new FileException(file, "the archive holds " + Tokens.quote(name) + " twice");
                }
            }
        } catch (IllegalArgumentException e) {
            throw new FileException(file, "the archive's directory is damaged");
        }
        if (arrays.isEmpty()) {
            throw new FileException(file, "the archive is empty");
        }
    }
}
