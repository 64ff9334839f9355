package dev.greenkhorn.internal.gpu;

import static dev.greenkhorn.internal.gpu.kernel.BufferLayout.PADDING;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Real;
import java.util.Arrays;
import java.util.Locale;

/** Where one problem's points, lists and bounds lie in the buffers that {@link BufferLayout} describes. */
public final class SlotLayout {
    /** A bucket's positions must be exact as floats, and the edges' records must fit the command. */
    private static final int MOST_POINTS = 80_000_000;
    private static final int MOST_MARGINALS = 1024;

    final int[] shape;
    /** The size of the largest marginal. */
    final int longest;
    /** The length of a field of the state. */
    final int slots;
    private final int[] starts;
    private final int fields;

    /** Refuses a problem that the device cannot hold. */
    SlotLayout(int[] shape, int dimension, Real real, long bufferBytes) {
        this.shape = shape;
        long total = Arrays.stream(shape).asLongStream().sum();
        if (total > MOST_POINTS || shape.length > MOST_MARGINALS) {
            throw new DeviceUnavailableException("it takes at most " + MOST_POINTS + " points in " + MOST_MARGINALS
                    + " marginals, and there are " + total + " in " + shape.length + "; use the CPU");
        }
        longest = Arrays.stream(shape).max().orElseThrow();
        starts = new int[shape.length + 1];
        for (int k = 0; k < shape.length; k++) {
            starts[k + 1] = starts[k] + padded(shape[k]);
        }
        // An odd number of cache lines, so that a point's coordinates do not all fall in one set of the cache.
        slots = (batchStart() + padded(longest)) | PADDING;
        fields = BufferLayout.COORDINATES + dimension;
        double elements = BufferLayout.FIELDS + (double) fields * slots + boundsSize();
        if (elements > CostPlacement.elements(real, bufferBytes)) {
            throw new DeviceUnavailableException(String.format(Locale.ROOT,
                    "the problem needs %.0f MB for its points, and its largest buffer holds %.0f MB; use the CPU",
                    elements * real.bytes() / 1e6, bufferBytes / 1e6));
        }
    }

    static int padded(int size) {
        return ceilDiv(size, PADDING) * PADDING;
    }

    public static int ceilDiv(int a, int b) {
        return (a + b - 1) / b;
    }

    /** The slot of the first point of marginal k. */
    int start(int k) {
        return starts[k];
    }

    /** The first of the batch's slots. */
    int batchStart() {
        return starts[shape.length];
    }

    /** The place in the state of a field at a slot. */
    int at(int field, int slot) {
        return BufferLayout.FIELDS + field * slots + slot;
    }

    /** Where the tiles' bounds start in the state. */
    int bounds() {
        return at(fields, 0);
    }

    int stateSize() {
        return bounds() + boundsSize();
    }

    /** Where the command lists the batch, which is just after the axes' records. */
    int batchList() {
        return BufferLayout.AXES + shape.length * BufferLayout.AXIS_FIELDS;
    }

    /** Where it lists 0, 1, 2… */
    int identityList() {
        return batchList() + longest;
    }

    /** Where it holds the edges' records. */
    int edges() {
        return identityList() + longest;
    }

    int commandSize() {
        return edges() + shape.length * shape.length * BufferLayout.EDGE_FIELDS;
    }

    /** Room for the summaries of {@link Buckets}, and for a batch. */
    int reportSize() {
        return 1 + 2 * batchStart() + 64 * shape.length + longest;
    }

    /** It is long enough for the tabulate kernel to read a whole block of rows at the end of the last field. */
    private int boundsSize() {
        return Math.max(BufferLayout.TABLE_ROWS, ceilDiv(longest, BufferLayout.TILE) * BufferLayout.BOUND_FIELDS);
    }
}
