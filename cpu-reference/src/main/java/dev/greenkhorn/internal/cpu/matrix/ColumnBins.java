package dev.greenkhorn.internal.cpu.matrix;

import dev.greenkhorn.internal.geometry.EntryList;
import java.util.Arrays;

/**
 * Keeps a pass over a large sparse cost in the cache, by the propagation blocking of Beamer, Asanović and Patterson
 * (2017). The rows are cut into <em>panels</em>. Each entry of a panel has a slot in a buffer, where the slots of
 * nearby columns lie together in a <em>bin</em>. Values move between the columns and the buffer one bin at a time, and
 * the rows then walk through each bin in order.
 */
final class ColumnBins {
    /** With fewer columns, their values stay in the cache anyway (chosen with the benchmark growth-sparse). */
    static final int FEWEST_COLUMNS = 1 << 18;
    /** A bin has 2 to this power columns. */
    private static final int BIN_BITS = 14;
    /** A panel has a few entries for each column, so that a line of the cache serves many. Threads share the room. */
    private static final int MOST_PANEL_LENGTH = 3;
    private static final int ALL_PANELS_LENGTH = 6;

    /** By entry, its slot in its panel's buffer. */
    final int[] slots;
    /** The length of a buffer. */
    final int room;
    private final int[] starts;
    private final int panelRows;
    /** By panel, where each bin starts in the buffer. */
    private final int[][] bins;
    /** By panel's first entry plus slot, the column's place in its bin. */
    private final char[] places;

    ColumnBins(EntryList rows, int columns, int threads) {
        starts = rows.starts();
        double entries = (double) columns * Math.max(1, Math.min(MOST_PANEL_LENGTH, ALL_PANELS_LENGTH / threads));
        panelRows = (int) Math.min(rows.rows(), 1 + entries * rows.rows() / (1.0 + rows.size()));
        slots = new int[rows.size()];
        places = new char[rows.size()];
        bins = new int[panelOf(rows.rows() - 1) + 1][(columns >> BIN_BITS) + 2];
        for (int panel = 0; panel < bins.length; panel++) {
            int first = starts[panel * panelRows];
            int end = starts[(int) Math.min(rows.rows(), (panel + 1L) * panelRows)];
            for (int e = first; e < end; e++) {
                bins[panel][(rows.columns()[e] >> BIN_BITS) + 1]++;
            }
            Arrays.parallelPrefix(bins[panel], Integer::sum);
            int[] next = bins[panel].clone();
            for (int e = first; e < end; e++) {
                slots[e] = next[rows.columns()[e] >> BIN_BITS]++;
                places[first + slots[e]] = (char) (rows.columns()[e] & (1 << BIN_BITS) - 1);
            }
        }
        room = Arrays.stream(bins).mapToInt(ofPanel -> ofPanel[ofPanel.length - 1]).max().orElseThrow();
    }

    int panelOf(int row) {
        return row / panelRows;
    }

    /** Writes to each slot of a panel the value of its column. */
    void gather(int panel, double[] byColumn, double[] buffer) {
        int first = starts[panel * panelRows];
        for (int bin = 0; bin + 1 < bins[panel].length; bin++) {
            for (int slot = bins[panel][bin], end = bins[panel][bin + 1]; slot < end; slot++) {
                buffer[slot] = byColumn[(bin << BIN_BITS) + places[first + slot]];
            }
        }
    }

    /** Adds each slot of a panel to its column, and clears it. */
    void scatter(int panel, double[] buffer, double[] byColumn) {
        int first = starts[panel * panelRows];
        for (int bin = 0; bin + 1 < bins[panel].length; bin++) {
            for (int slot = bins[panel][bin], end = bins[panel][bin + 1]; slot < end; slot++) {
                byColumn[(bin << BIN_BITS) + places[first + slot]] += buffer[slot];
                buffer[slot] = 0;
            }
        }
    }
}
