package dev.greenkhorn.internal.formats.numpy;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.formats.NumberType;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Optional;

/** The entries of an NPY file, memory-mapped. The system pages them in and out, so they take no heap. */
final class MappedNpy implements CostTensor.Source {
    /** A mapping holds under 2 GiB on Java 17, so a file is mapped in windows of 2²⁷ entries: 1 GiB at most. */
    private static final int WINDOW_BITS = 27;
    private static final int WINDOW = 1 << WINDOW_BITS;

    private final NpyHeader header;
    private final NumberType type;
    private final ByteBuffer[] windows;
    private final int rowLength;
    private final long rows;

    private MappedNpy(NpyHeader header, ByteBuffer[] windows) {
        this.header = header;
        this.windows = windows;
        type = header.type();
        rowLength = header.shape()[header.shape().length - 1];
        rows = header.entries() / rowLength;
    }

    /** Maps a whole file, unless its file system cannot. The mappings outlive the channel. */
    static Optional<CostTensor.Source> of(NpyHeader header, FileChannel channel) throws IOException {
        long entries = header.entries();
        long size = header.type().size();
        long surplus = channel.size() - header.length() - entries * size;
        if (surplus < 0) {
            throw new EOFException();
        } else if (surplus > 0) {
            throw header.surplus();
        }
        ByteBuffer[] windows = new ByteBuffer[(int) ((entries - 1) >> WINDOW_BITS) + 1];
        try {
            for (int w = 0; w < windows.length; w++) {
                long first = (long) w * WINDOW;
                windows[w] = channel.map(FileChannel.MapMode.READ_ONLY, header.length() + first * size,
                        Math.min(WINDOW, entries - first) * size).order(header.type().order());
            }
        } catch (IOException e) {
            return Optional.empty();
        }
        return Optional.of(new MappedNpy(header, windows));
    }

    @Override
    public void read(long from, int count, double[] into, int at) {
        int done = 0;
        while (done < count) {
            done += header.fortran() ? gather(from + done, count - done, into, at + done)
                    : copy(from + done, count - done, into, at + done);
        }
    }

    /** Reads up to the end of a window, and returns how many entries that was. */
    private int copy(long from, int most, double[] into, int at) {
        int count = Math.min(most, WINDOW - offset(from));
        type.read(window(from), offset(from), count, into, at);
        return count;
    }

    /** Reads up to the end of a row, which in Fortran order is spread over the whole file. */
    private int gather(long from, int most, double[] into, int at) {
        int count = Math.min(most, rowLength - (int) (from % rowLength));
        long place = header.columnMajor(from);
        for (int i = 0; i < count; i++, place += rows) {
            into[at + i] = type.get(window(place), offset(place));
        }
        return count;
    }

    private ByteBuffer window(long place) {
        return windows[(int) (place >> WINDOW_BITS)];
    }

    private static int offset(long place) {
        return (int) (place & (WINDOW - 1));
    }
}
