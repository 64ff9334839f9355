package dev.greenkhorn.internal.formats;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * An NPY array that is held on the heap.
 *
 * @param shape the length of each axis
 * @param values the entries in row-major order
 */
record Npy(int[] shape, double[] values) {
    static final int MOST_ENTRIES = Integer.MAX_VALUE - 8;

    private static final int CHUNK = 1 << 16;

    /** Takes the stream as its header left it. */
    static Npy read(NpyHeader header, InputStream in) throws IOException {
        if (header.entries() > MOST_ENTRIES) {
            throw new FileException(header.file(), "it has " + header.entries() + " entries, and only a cost in a "
                    + "file that can be mapped, not gzipped or piped, may have more than " + MOST_ENTRIES);
        }
        double[] stored = values(in, header.type(), (int) header.entries());
        if (in.read() >= 0) {
            throw header.surplus();
        }
        if (!header.fortran()) {
            return new Npy(header.shape(), stored);
        }
        double[] values = new double[stored.length];
        Arrays.setAll(values, i -> stored[(int) header.columnMajor(i)]);
        return new Npy(header.shape(), values);
    }

    /** Refuses the first entry that the quantity does not allow. */
    void check(String file, Quantity quantity) {
        for (int i = 0; i < values.length; i++) {
            if (!quantity.allows(values[i])) {
                int[] index = new int[shape.length];
                int rest = i;
                for (int k = shape.length - 1; k >= 0; k--) {
                    index[k] = rest % shape[k];
                    rest /= shape[k];
                }
                throw quantity.refusal(file + ", index " + Arrays.toString(index), values[i]);
            }
        }
    }

    /** The array grows with the data that really arrive, so a false header costs no memory. */
    private static double[] values(InputStream in, NpyType type, int entries) throws IOException {
        double[] values = new double[0];
        int done = 0;
        while (done < entries) {
            int count = Math.min(CHUNK, entries - done);
            ByteBuffer chunk = NpyHeader.bytes(in, count * type.size()).order(type.order());
            if (done + count > values.length) {
                values = Arrays.copyOf(values, 16L * (done + count) >= entries ? entries : 2 * (done + count));
            }
            type.read(chunk, 0, count, values, done);
            done += count;
        }
        return values;
    }
}
