package dev.greenkhorn.internal.formats;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;

/** Unpacks gzip, and refuses one that swells far beyond what numbers do. */
final class Gunzip extends GZIPInputStream {
    /** Above what {@link DecompressionLimit} allows an array. */
    private static final long FREE_BYTES = 1 << 28;
    private static final int MOST_SWELLING = 200;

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
        if (unpacked > FREE_BYTES && unpacked > MOST_SWELLING * packed) {
            throw new FileException(file, "it swells past the limit of " + MOST_SWELLING
                    + " times its size; if it is sound, unpack it first");
        }
        return count;
    }
}
