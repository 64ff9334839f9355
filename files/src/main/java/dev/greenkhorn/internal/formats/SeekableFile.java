package dev.greenkhorn.internal.formats;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * A plain file with the bytes of an input, for a format that needs random access. A pipe or a gzipped file is copied
 * to a temporary file, which is removed by {@link #close}, or when a signal ends the JVM.
 *
 * @param path the file
 * @param temporary whether it is a copy
 * @param packedSize the size of the input, for {@link DecompressionLimit}
 */
public record SeekableFile(Path path, boolean temporary, long packedSize) implements Closeable {
    public static SeekableFile of(InputFile file) throws IOException {
        if (file.channel().isPresent()) {
            return new SeekableFile(file.location(), false, file.channel().get().size());
        }
        Path copy = Files.createTempFile("greenkhorn", ".part");
        copy.toFile().deleteOnExit();
        // Without CREATE, so that a file that the JVM's exit has just removed does not come back.
        try (OutputStream out = Files.newOutputStream(copy, StandardOpenOption.WRITE)) {
            long size = new StreamLimit(file.stream()).transferTo(out);
            return new SeekableFile(copy, true, Math.min(size, file.compressedSize()));
        } catch (IOException | RuntimeException e) {
            Files.deleteIfExists(copy);
            throw e;
        }
    }

    /** Removes a copy. A system that refuses, as the file is still open, removes it when the JVM exits. */
    @Override
    public void close() {
        if (temporary) {
            path.toFile().delete();
        }
    }
}
