package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.sparse.Selection;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Cutoff;
import java.util.Arrays;

/**
 * Lowers the bounds of a scan before it begins, by a pass that has no branches. Each line is dealt into groups. The
 * k-th least of the groups' minima is not below the line's k-th least entry, and few other entries are below it. From
 * bounds of +∞, a line of n would let about k·ln(n/k) more entries into its heap, and that takes longer than the pass.
 */
final class FirstBounds {
    /** The groups of a line. */
    static final int GROUPS = 32;
    /** Beyond these counts the pass saves little: a heap lets in too few, or the groups bound it too loosely. */
    private static final int FEWEST_KEPT = 4;
    private static final int MOST_KEPT = 24;

    private FirstBounds() {}

    /** Whether the pass pays, for a scan that has no ceiling and keeps a good share of the entries. */
    static boolean pays(Scan scan) {
        return Math.min(scan.perRow(), scan.perColumn()) >= FEWEST_KEPT
                && Math.max(scan.perRow(), scan.perColumn()) <= MOST_KEPT;
    }

    /** Lowers the bounds of a range of rows, and those that these rows give the columns. No kept entry is lost. */
    static void lower(Cost cost, Scan scan, int from, int to, RowLoops loops, Selection selection) {
        int columns = scan.g().length;
        double[] g = Arrays.copyOf(scan.g(), padded(columns));
        for (int j = 0; j < columns; j++) {
            g[j] = lowered(g[j]);
        }
        double[] row = unbounded(1, columns)[0];
        double[] ofRow = new double[GROUPS];
        double[][] ofRows = unbounded(Math.min(GROUPS, columns), to - from);
        double[][] ofColumns = unbounded(Math.min(GROUPS, to - from), columns);
        for (int i = from; i < to; i++) {
            Cutoff.check();
            cost.edgeLine(0, i, 1, row);
            loops.minima(row, lowered(scan.f()[i]), g, ofRow, ofColumns[(i - from) % GROUPS]);
            for (int group = 0; group < ofRows.length; group++) {
                ofRows[group][i - from] = ofRow[group];
            }
        }
        apply(ofRows, scan.perRow(), loops, selection.rowBounds, from, to);
        apply(ofColumns, scan.perColumn(), loops, selection.columnBounds, 0, columns);
    }

    /** Sorts the first few minima of all the lines at once, and takes the last of them as the bound. */
    private static void apply(double[][] minima, int kept, RowLoops loops, double[] bounds, int from, int to) {
        if (kept > minima.length) {
            return;
        }
        for (int rank = 0; rank < kept; rank++) {
            for (int group = rank + 1; group < minima.length; group++) {
                loops.order(minima[rank], minima[group]);
            }
        }
        for (int line = from; line < to; line++) {
            double bound = minima[kept - 1][line - from];
            bounds[line] = Math.min(bounds[line],
                    bound + Ranking.Shuffled.JITTER * Math.abs(bound) + 2 * Ranking.Shuffled.LEAST_JITTER);
        }
    }

    /** A potential under which the plain reduced cost is above the key, but for the rounding of that cost itself. */
    private static double lowered(double potential) {
        return potential - 2 * Ranking.Shuffled.JITTER * Math.abs(potential);
    }

    private static double[][] unbounded(int count, int length) {
        double[][] arrays = new double[count][];
        for (int a = 0; a < count; a++) {
            arrays[a] = new double[padded(length)];
            Arrays.fill(arrays[a], Double.POSITIVE_INFINITY);
        }
        return arrays;
    }

    private static int padded(int length) {
        return (length + GROUPS - 1) / GROUPS * GROUPS;
    }
}
