package dev.greenkhorn.internal.gpu.query;

import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import java.util.Optional;

/**
 * How one sweep cuts a cost into blocks, so that no launch is long and even a few rows fill a device. The rows are the
 * points of marginal k. Each row is dealt out to parts, and one part of one row is a <em>line</em>, with its own
 * results.
 *
 * @param rows the most rows of a block
 * @param columns the most columns of a block
 * @param results the numbers that each line reports
 */
record BlockSweep(int k, int rows, int columns, int parts, int results) {
    /** Lines for each compute unit, so that some can run while others wait for memory. */
    private static final int LINES_A_UNIT = 1024;
    /** The entries of a block for each compute unit, and in all: long enough to hide a launch. */
    private static final int ENTRIES_A_UNIT = 1 << 17;
    private static final int MOST_ENTRIES = 1 << 22;
    /** The host merges the parts of a row, so they must be few, and each must have this many columns. */
    private static final int MOST_PARTS = 256;
    private static final int LEAST_COLUMNS_A_PART = 32;

    /**
     * Plans a sweep, unless one line's results are more than a buffer holds.
     *
     * @param launchEntries the most entries that one launch may visit
     * @param bufferRoom the most reals in a buffer
     */
    static Optional<BlockSweep> of(int[] shape, int k, long results, int units, double launchEntries, long bufferRoom) {
        // The partials take two numbers for each entry.
        long room = Math.min(MOST_ENTRIES, (bufferRoom - BufferLayout.TABLES) / 2);
        if (results > room) {
            return Optional.empty();
        }
        int entries = (int) Math.max(1, Math.min((long) launchEntries, Math.min(room, (long) units * ENTRIES_A_UNIT)));
        int lines = (int) Math.min(room / results, (long) units * LINES_A_UNIT);
        int rows = evenly(shape[k], Math.min(lines, Math.max(1, entries / LEAST_COLUMNS_A_PART)));
        int columns = evenly(shape[1 - k], entries / rows);
        int parts = Math.max(1, Math.min(Math.min(MOST_PARTS, lines / rows), columns / LEAST_COLUMNS_A_PART));
        return Optional.of(new BlockSweep(k, rows, columns, parts, (int) results));
    }

    /** The length of the fewest runs of about equal length that cover a size. */
    private static int evenly(int size, int most) {
        return (size - 1) / ((size - 1) / most + 1) + 1;
    }

    /** The report of some rows. */
    record Lines(int firstRow, int rows, int parts, double[] report) {
        /** One result of one part of the r-th of these rows. */
        double get(int r, int part, int result) {
            return report[BufferLayout.RESULTS + (result * parts + part) * rows + r];
        }
    }
}
