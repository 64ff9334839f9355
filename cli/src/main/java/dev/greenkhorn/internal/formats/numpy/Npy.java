package dev.greenkhorn.internal.formats.numpy;

import dev.greenkhorn.internal.formats.FileException;
import dev.greenkhorn.internal.formats.Quantity;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * An NPY array that is held on the heap.
 *
 * @param shape the length of each axis
 * @param values the entries in row-major order
 */
public record Npy(int[] shape, double[] values) {
    static final int MOST_ENTRIES = Integer.MAX_VALUE - 8;

    private static final int CHUNK = 1 << 15;

    /** Takes the stream as its header left it. */
    public static Npy read(NpyHeader header, InputStream in) throws IOException {
        if (header.entries() > MOST_ENTRIES) {
            throw new FileException(header.file(), "it has " + header.entries() + " entries, and only a cost in a "
                    + "file that can be mapped, not compressed or piped, may have more than " + MOST_ENTRIES);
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
    public void check(String file, Quantity quantity) {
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

    /** The array is made only once its data have arrived, so a false header costs no memory. */
    private static double[] values(InputStream in, NpyType type, int entries) throws IOException {
        List<ByteBuffer> chunks = new ArrayList<>();
        for (int left = entries; left > 0; left -= CHUNK) {
            chunks.add(NpyHeader.bytes(in, Math.min(CHUNK, left) * type.size()).order(type.order()));
        }
        double[] values = new double[entries];
        for (int c = 0; c < chunks.size(); c++) {
            type.read(chunks.get(c), 0, Math.min(CHUNK, entries - c * CHUNK), values, c * CHUNK);
        }
        return values;
    }
}
