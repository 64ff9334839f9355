package dev.greenkhorn.internal.cpu.matrix;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Rows that there is no room to store, computed a window at a time. Each thread computes the rows that it will ask for
 * next along with those that it asks for, so that a matrix product reads the other cloud once for many rows.
 */
final class RowWindows {
    /** With this many rows the product's arithmetic takes longer than reading the other cloud. */
    static final int ROWS = 48;

    private final CostRows.Filler filler;
    private final int length;
    private final Map<Thread, Window> windows = new ConcurrentHashMap<>();

    RowWindows(CostRows.Filler filler, int size) {
        this.filler = filler;
        length = VectorOps.padded(size);
    }

    /** Finds whole rows in a visit to the first {@code end} points. They last until the thread's next call. */
    void find(int[] points, int at, int count, int end, double[][] found) {
        Window window = windows.computeIfAbsent(Thread.currentThread(), thread -> new Window(length));
        int offset = at - window.start;
        if (offset < 0 || offset + count > window.points.length
                || !Arrays.equals(points, at, at + count, window.points, offset, offset + count)) {
            offset = 0;
            window.start = at;
            window.points = Arrays.copyOfRange(points, at, at + Math.max(count, Math.min(ROWS, end - at)));
            filler.fill(window.points, window.rows);
        }
        System.arraycopy(window.rows, offset, found, 0, count);
    }

    private static final class Window {
        final double[][] rows;
        int[] points = {};
        int start;

        Window(int length) {
            rows = new double[ROWS][length];
        }
    }
}
