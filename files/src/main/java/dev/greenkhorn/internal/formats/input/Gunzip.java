package dev.greenkhorn.internal.formats.input;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.DecompressionLimit;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;

/** Unpacks a gzip stream, and refuses one that expands far more than numeric data do. */
final class Gunzip extends GZIPInputStream {
    /** Any stream may expand to this size. It exceeds {@link DecompressionLimit}, so that limit is reported first. */
    private static final long FREE_BYTES = 1 << 28;
    private static final int MOST_RATIO = 200;

    private final String file;
    private long packed;
    private long unpacked;

    Gunzip(String file, InputStream source) throws IOException {
        // Java 17 looks for a further member only if bytes are available, and so cuts a slow pipe short.
        super(new FilterInputStream(source) {
            @Override
            public int available() {
                return 1;
            }
        }, 1 << 13);
        this.file = file;
    }

    @Override
    protected void fill() throws IOException {
        super.fill();
        packed += len;
    }

    @Override
    public int read(byte[] into, int from, int most) throws IOException {
        int count = super.read(into, from, most);
        unpacked += Math.max(0, count);
        if (unpacked > FREE_BYTES && unpacked > MOST_RATIO * packed) {
            throw new FileException(file, "it swells past the limit of " + MOST_RATIO
                    + " times its size; if it is sound, unpack it first");
        }
        return count;
    }
}
