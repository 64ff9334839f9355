package dev.greenkhorn.internal.formats;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * An input that has been opened. It may be a pipe, so its stream can be read only once.
 *
 * @param path the path as the user gave it, which is {@code -} for standard input
 * @param location the file that was opened; it differs from the path if that names a part of an archive
 * @param stream the bytes, with any gzip compression undone
 * @param channel random access to the same bytes; empty for a pipe and for a gzipped file
 */
public record InputFile(Path path, Path location, BufferedInputStream stream, Optional<FileChannel> channel) {
    private static final int SAMPLE_BYTES = 1 << 14;

    /** What messages call the file. */
    public String name() {
        return path.toString();
    }

    /** The name after the colon, if the path names a part of an archive. */
    public Optional<String> part() {
        return path.equals(location) ? Optional.empty()
                : Optional.of(name().substring(location.toString().length() + 1));
    }

    /** Up to {@code count} of the next bytes, which stay unread. */
    public byte[] peek(int count) throws IOException {
        return MagicBytes.peek(stream, count);
    }

    /** Whether the next bytes are {@code magic}, in which each character stands for one byte. */
    public boolean startsWith(String magic) throws IOException {
        return MagicBytes.comeNext(stream, magic);
    }

    /** The first bytes as text, one character for each, without byte-order marks or the zeros of UTF-16. */
    public String peekText(int count) throws IOException {
        String text = new String(peek(count), StandardCharsets.ISO_8859_1).replace("\0", "");
        int start = text.startsWith("\377\376") || text.startsWith("\376\377") ? 2 : 0;
        while (text.startsWith("\357\273\277", start)) {
            start += 3;
        }
        return text.substring(start);
    }

    /** The first lines that are not blank, without white space at their ends. A line that may go on is left out. */
    public List<String> peekLines() throws IOException {
        List<String> lines = peekText(SAMPLE_BYTES).lines().map(String::trim).filter(line -> !line.isEmpty()).toList();
        return lines.size() > 1 && peek(SAMPLE_BYTES).length == SAMPLE_BYTES ? lines.subList(0, lines.size() - 1)
                : lines;
    }

    /** Whether the input is a pipe or a device, whose length is unknown. */
    public boolean isPipe() {
        return name().equals("-") || !Files.isRegularFile(location);
    }

    /** The stream, which for a pipe ends with an error at the {@link StreamLimit}. */
    public InputStream limitedStream() {
        return isPipe() ? new StreamLimit(stream) : stream;
    }

    /** The size of a gzipped file, for {@link DecompressionLimit}. Other files and pipes get no limit. */
    public long compressedSize() throws IOException {
        return channel.isEmpty() && !isPipe() ? Files.size(location) : Long.MAX_VALUE;
    }
}
