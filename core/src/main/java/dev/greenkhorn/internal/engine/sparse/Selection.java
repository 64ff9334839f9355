package dev.greenkhorn.internal.engine.sparse;

import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.geometry.EntryList;

/** What one thread has kept so far, in a {@link Scan} that reads each row once for both rows and columns. */
public final class Selection {
    /** The fewest entries that are worth waking a thread for. */
    private static final int ENTRIES_PER_THREAD = 100_000;

    /** By row: an entry whose plain reduced cost is above both this and its column's bound is not wanted. */
    public final double[] rowBounds;
    /** By column. */
    public final double[] columnBounds;
    private final Scan scan;
    private final LeastEntries ofRows;
    private final LeastEntries ofColumns;

    /** Offers the entries of a range of rows. */
    public interface Reader {
        void read(int from, int to, Selection selection);
    }

    private Selection(Scan scan, LeastEntries ofRows) {
        this.scan = scan;
        this.ofRows = ofRows;
        ofColumns = new LeastEntries(scan, 1);
        rowBounds = ofRows.bounds;
        columnBounds = ofColumns.bounds;
    }

    /** Shares the rows among threads, and joins what they keep. */
    public static EntryList of(Cost cost, Scan scan, int threads, Reader reader) {
        int rows = cost.shape()[0];
        LeastEntries ofRows = new LeastEntries(scan, 0);
        Selection[] found = new Selection[threads];
        // A share has heaps for all columns, so it must have enough entries to repay them.
        double fewest = Math.max(ENTRIES_PER_THREAD, (double) cost.shape()[1] * scan.perColumn());
        int shares = Shares.run(threads, 0, rows, (int) (fewest * rows / cost.entries()), (share, from, to) -> {
            found[share] = new Selection(scan, ofRows);
            reader.read(from, to, found[share]);
        });
        for (int share = 1; share < shares; share++) {
            found[0].ofColumns.addAll(found[share].ofColumns);
        }
        return LeastEntries.union(ofRows, found[0].ofColumns);
    }

    /** The scan of any cost, an entry at a time. A sparse cost has no faster way. */
    public static EntryList byLines(Cost cost, Scan scan, int threads) {
        return of(cost, scan, threads, (from, to, selection) -> {
            CostLine line = new CostLine(cost, 1);
            for (int i = from; i < to; i++) {
                line.of(i);
                for (int e = 0; e < line.size(); e++) {
                    selection.offer(i, line.point(e), line.cost(e));
                }
            }
        });
    }

    /** Keeps an entry for its row and for its column, where it is among the least so far. */
    public void offer(int row, int column, double cost) {
        double reduced = cost - scan.f()[row] - scan.g()[column];
        if (reduced <= rowBounds[row] || reduced <= columnBounds[column]) {
            double key = scan.key(row, column, cost);
            ofRows.offer(row, key, column, cost);
            ofColumns.offer(column, key, row, cost);
        }
    }
}
