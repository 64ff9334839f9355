package dev.greenkhorn.internal.formats;

import dev.greenkhorn.files.FileException;
import java.io.IOException;
import java.io.InputStream;

/** Ends a stream that goes on for too long. A pipe has no length that could be checked before it is read. */
public final class StreamLimit extends InputStream {
    /** The most bytes that are taken from a pipe, or copied to a temporary file. */
    public static final long MOST_BYTES = 1L << 30;
    /** The most numbers that are kept from a pipe, which is also the most cells of a piped table. */
    public static final long MOST_NUMBERS = 1L << 25;

    private final InputStream in;
    private long count;

    public StreamLimit(InputStream in) {
        this.in = in;
    }

    /** Refuses a pipe that holds, or claims to hold, so many numbers. */
    public static void checkNumbers(InputFile file, double numbers) {
        if (numbers > MOST_NUMBERS && file.channel().isEmpty() && file.isPipe()) {
            throw new FileException(file.name(), "it passes the limit of " + MOST_NUMBERS
                    + " numbers for a pipe; save it as a plain file");
        }
    }

    @Override
    public int read() throws IOException {
        int next = in.read();
        add(next < 0 ? 0 : 1);
        return next;
    }

    @Override
    public int read(byte[] into, int from, int most) throws IOException {
        int read = in.read(into, from, most);
        add(Math.max(0, read));
        return read;
    }

    private void add(int bytes) throws IOException {
        count += bytes;
        if (count > MOST_BYTES) {
            throw new IOException("it passes the limit of 1 GiB for piped or gzipped input; save it as a plain file");
        }
    }
}
