package dev.greenkhorn.internal.engine.sparse;

import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.geometry.Cost;

/**
 * Lists the entries of a cost between two marginals whose <em>reduced cost</em> C_ij − f_i − g_j is small. It reads
 * each row once, on several threads, and stores no matrix. A forbidden entry is never listed. The same input and thread
 * count give the same list.
 */
public final class CostScan {
    /** The fewest entries that are worth waking a thread for. */
    private static final int ENTRIES_PER_THREAD = 100_000;

    private final Cost cost;
    private final int threads;
    private final int rows;
    private final int columns;

    public CostScan(Cost cost, int threads) {
        this.cost = cost;
        this.threads = threads;
        rows = cost.shape()[0];
        columns = cost.shape()[1];
    }

    /**
     * Among the entries whose reduced cost is below a ceiling, the least of each row and the least of each column.
     *
     * @param f the rows' potentials, in the cost's units
     * @param g the columns' potentials
     * @param perRow how many to keep of each row
     * @param perColumn how many to keep of each column; it may be 0
     * @param ceiling it may be +∞
     */
    public EntryList least(double[] f, double[] g, int perRow, int perColumn, double ceiling) {
        LeastEntries ofRows = new LeastEntries(rows, Math.min(perRow, columns), ceiling);
        LeastEntries[] ofColumns = new LeastEntries[threads];
        int shares = Shares.run(threads, 0, rows, ENTRIES_PER_THREAD / columns, (share, from, to) -> {
            ofColumns[share] = new LeastEntries(columns, Math.min(perColumn, rows), ceiling);
            double[] line = new double[columns];
            for (int i = from; i < to; i++) {
                RowReader.read(cost, i, line);
                // Each row starts at another column, so that ties do not all fall to the first columns.
                int first = (int) ((long) i * columns / rows);
                offer(i, f[i], g, line, first, columns, ofRows, ofColumns[share]);
                offer(i, f[i], g, line, 0, first, ofRows, ofColumns[share]);
            }
        });
        for (int share = 1; share < shares; share++) {
            ofColumns[0].addAll(ofColumns[share]);
        }
        return ofRows.byPartner(columns).transposed(rows).union(ofColumns[0].byPartner(rows));
    }

    private static void offer(int i, double f, double[] g, double[] line, int from, int to, LeastEntries ofRows,
            LeastEntries ofColumns) {
        double[] columnBounds = ofColumns.bounds;
        double rowBound = ofRows.bounds[i];
        for (int j = from; j < to; j++) {
            double reduced = line[j] - f - g[j];
            if (reduced < rowBound) {
                ofRows.offer(i, reduced, j, line[j]);
                rowBound = ofRows.bounds[i];
            }
            if (reduced < columnBounds[j]) {
                ofColumns.offer(j, reduced, i, line[j]);
            }
        }
    }
}
