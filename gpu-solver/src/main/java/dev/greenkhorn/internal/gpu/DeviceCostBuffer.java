package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.Locale;

/** The data buffer: the points or the dense cost for a whole solve, or of a cost too large for that, a box of it. */
final class DeviceCostBuffer {
    /** Where values go. */
    interface Sink {
        void store(int at, double[] values, int count);
    }

    /** Kernels index a buffer by int, and a runtime may put a header before it. */
    private static final int MAX_ELEMENTS = Integer.MAX_VALUE - 64;
    /** The input is one NIO buffer, which holds under 2 GiB. */
    private static final int MAX_POINTS = 80_000_000;
    /** A streamed box: long enough to hide a wait, and small beside any host's memory. */
    private static final int BLOCK = 1 << 22;
    private static final int CHUNK = 1 << 16;

    private final Cost cost;
    private final double forbidden;
    private final int[] starts;
    private final int points;
    private final int dimension;
    private final boolean streamed;
    private final int room;

    /** Refuses a problem that the device cannot hold. */
    DeviceCostBuffer(Cost cost, boolean single, long bufferBytes) {
        this.cost = cost;
        forbidden = single ? BufferLayout.SINGLE_FORBIDDEN : BufferLayout.FORBIDDEN;
        int m = cost.shape().length;
        long total = Arrays.stream(cost.shape()).asLongStream().sum();
        if (total > MAX_POINTS || m > BufferLayout.TILE_POINTS) {
            throw new DeviceUnavailableException("it takes at most " + MAX_POINTS + " points in "
                    + BufferLayout.TILE_POINTS
                    + " marginals, and there are " + total + " in " + m + "; use the CPU");
        }
        points = (int) total;
        starts = new int[m];
        for (int k = 1; k < m; k++) {
            starts[k] = starts[k - 1] + cost.shape()[k - 1];
        }
        dimension = cost instanceof PairCosts pairs ? pairs.dimension() : 0;
        int bytes = single ? Float.BYTES : Double.BYTES;
        long most = Math.min(MAX_ELEMENTS, bufferBytes / bytes - 64) - BufferLayout.COST;
        double elements = dimension > 0 ? (double) m * m + (double) dimension * points : cost.entries();
        streamed = elements > most;
        if (streamed && (dimension > 0 || most < 1)) {
            throw new DeviceUnavailableException(String.format(Locale.ROOT,
                    "the cost needs %.0f MB, and its largest buffer holds %.0f MB; use the CPU",
                    elements * bytes / 1e6, bufferBytes / 1e6));
        }
        room = (int) (streamed ? Math.min(most, BLOCK) : elements);
    }

    /** Refuses as the constructor does, before anything is loaded. */
    static void check(Cost cost, boolean single, long bufferBytes) {
        new DeviceCostBuffer(cost, single, bufferBytes).form();
    }

    /** The number of the first point of marginal k. */
    int start(int k) {
        return starts[k];
    }

    /** The number of points of all the marginals, N. */
    int points() {
        return points;
    }

    /** The number of coordinates of a point; 0 for a dense cost. */
    int dimension() {
        return dimension;
    }

    /** One of {@link BufferLayout}'s forms. */
    int form() {
        return cost.match(pairs -> switch (pairs.groundCost().formula()) {
            case SQUARED -> BufferLayout.SQUARED;
            case CITYBLOCK -> BufferLayout.CITYBLOCK;
            case ROOT -> BufferLayout.ROOT;
            case INVERSE_ROOT -> BufferLayout.INVERSE_ROOT;
            case ARC -> BufferLayout.ARC;
            case GENERAL -> throw new DeviceUnavailableException(
                    "it has no kernel for the " + pairs.groundCost().name() + " cost; use the CPU");
        }, tensor -> BufferLayout.DENSE);
    }

    /** Whether each run needs its box of the cost to be stored first. */
    boolean streamed() {
        return streamed;
    }

    /** The elements of the data buffer. */
    int size() {
        return BufferLayout.COST + room;
    }

    /** Stores what stays for the whole solve, under the stamp 1. */
    void store(Sink data) {
        double[] table = new double[BufferLayout.COST];
        for (int i = 0; i < BufferLayout.TABLE_STEPS * BufferLayout.TABLE_RANGE; i++) {
            table[i] = StrictMath.exp(-(double) i / BufferLayout.TABLE_STEPS);
        }
        table[BufferLayout.DATA_STAMP] = 1;
        data.store(0, table, table.length);
        if (cost instanceof PairCosts pairs) {
            storePoints(data, pairs);
        } else if (!streamed) {
            store(data, IndexBox.whole(cost.shape()));
        }
    }

    /** Stores a box of a dense cost in row-major order, a chunk at a time. */
    void store(Sink data, IndexBox box) {
        int[] shape = cost.shape();
        int[] extents = box.extents();
        int last = shape.length - 1;
        int[] columns = box.indices(last);
        double[] chunk = new double[(int) Math.min(CHUNK, box.entries())];
        int[] at = new int[shape.length];
        int stored = BufferLayout.COST;
        int held = 0;
        do {
            long line = 0;
            for (int k = 0; k < last; k++) {
                line = (line + box.indices(k)[at[k]]) * shape[k + 1];
            }
            int from = 0;
            while (from < columns.length) {
                int run = adjacent(columns, from, chunk.length - held);
                ((DenseCost) cost).read(line + columns[from], run, chunk, held);
                from += run;
                held += run;
                if (held == chunk.length) {
                    stored += flush(data, stored, chunk, held);
                    held = 0;
                }
            }
        } while (Tuples.next(at, extents, last, -1));
        if (held > 0) {
            flush(data, stored, chunk, held);
        }
    }

    private static int adjacent(int[] indices, int from, int most) {
        int run = 1;
        while (run < most && from + run < indices.length && indices[from + run] == indices[from] + run) {
            run++;
        }
        return run;
    }

    private int flush(Sink data, int at, double[] chunk, int count) {
        for (int i = 0; i < count; i++) {
            chunk[i] = Math.min(chunk[i], forbidden);
        }
        data.store(at, chunk, count);
        return count;
    }

    private void storePoints(Sink data, PairCosts pairs) {
        int m = starts.length;
        double[] edges = new double[m];
        for (int k = 0; k < m; k++) {
            for (int l = 0; l < m; l++) {
                edges[l] = pairs.weight(k, l);
            }
            data.store(BufferLayout.COST + k * m, edges, m);
            for (int d = 0; d < dimension; d++) {
                data.store(BufferLayout.COST + m * m + d * points + starts[k], pairs.coordinates(k)[d],
                        pairs.shape()[k]);
            }
        }
    }
}
