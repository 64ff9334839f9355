package dev.greenkhorn.internal.engine.sparse;

import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.geometry.EntryList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lists the entries of a cost between two marginals whose <em>reduced cost</em> C_ij − f_i − g_j is small. It reads
 * each row once, on several threads, and stores no matrix. A forbidden entry is never listed. The same input and thread
 * count give the same list. Squared distances in few dimensions go through {@link TiledScan}, which reads far less.
 */
public final class CostScan {
    /** The fewest entries that are worth waking a thread for. */
    private static final int ENTRIES_PER_THREAD = 100_000;
    /** Squared distances are scanned by tiles between clouds of at least this many points. */
    private static final int FEWEST_TILED_POINTS = 1000;

    private final Cost cost;
    private final int threads;
    private final int rows;
    private final int columns;
    /** Both clouds, or none if tiles would not pay. */
    private final List<TiledCloud> tiled;

    /** Computes a reduced cost with more digits than C_ij − f_i − g_j has in plain doubles. */
    public interface ReducedCost {
        double of(int row, int column, double cost);
    }

    public CostScan(Cost cost, int threads) {
        this.cost = cost;
        this.threads = threads;
        rows = cost.shape()[0];
        columns = cost.shape()[1];
        tiled = cost.squaredDistances()
                .filter(pairs -> pairs.weight(0, 1) > 0 && pairs.dimension() <= TiledCloud.MOST_DIMENSIONS
                        && Math.min(rows, columns) >= FEWEST_TILED_POINTS)
                .map(pairs -> List.of(new TiledCloud(pairs.coordinates(0)), new TiledCloud(pairs.coordinates(1))))
                .orElse(List.of());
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
        return least(f, g, perRow, perColumn, ceiling, null);
    }

    /** The same by a precise reduced cost, if given. It must not be below the plain one, which screens for it. */
    public EntryList least(double[] f, double[] g, int perRow, int perColumn, double ceiling,
            @Nullable ReducedCost precise) {
        LeastEntries ofRows = new LeastEntries(rows, Math.min(perRow, columns), ceiling);
        if (!tiled.isEmpty()) {
            LeastEntries ofColumns = new LeastEntries(columns, Math.min(perColumn, rows), ceiling);
            if (perRow > 0) {
                scanTiles(0, f, g, precise, ofRows);
            }
            if (perColumn > 0) {
                scanTiles(1, g, f, precise == null ? null : (j, i, entry) -> precise.of(i, j, entry), ofColumns);
            }
            return union(ofRows, ofColumns);
        }
        LeastEntries[] ofColumns = new LeastEntries[threads];
        // A share has heaps for all columns, so it must have enough entries to repay them.
        double fewest = Math.max(ENTRIES_PER_THREAD, cost.sparse().isPresent() ? (double) columns * perColumn : 0);
        int shares = Shares.run(threads, 0, rows, (int) (fewest * rows / cost.entries()), (share, from, to) -> {
            ofColumns[share] = new LeastEntries(columns, Math.min(perColumn, rows), ceiling);
            if (cost.sparse().isPresent()) {
                scanStored(from, to, f, g, ofRows, ofColumns[share], precise);
                return;
            }
            double[] line = new double[columns];
            for (int i = from; i < to; i++) {
                RowReader.read(cost, i, line);
                // Each row starts at another column, so that ties do not all fall to the first columns.
                int first = (int) ((long) i * columns / rows);
                offer(i, f[i], g, line, first, columns, ofRows, ofColumns[share], precise);
                offer(i, f[i], g, line, 0, first, ofRows, ofColumns[share], precise);
            }
        });
        for (int share = 1; share < shares; share++) {
            ofColumns[0].addAll(ofColumns[share]);
        }
        return union(ofRows, ofColumns[0]);
    }

    private EntryList union(LeastEntries ofRows, LeastEntries ofColumns) {
        return ofRows.byPartner(columns).transposed(rows).union(ofColumns.byPartner(rows));
    }

    /** Offers the stored entries of some rows of a sparse cost. */
    private void scanStored(int from, int to, double[] f, double[] g, LeastEntries ofRows, LeastEntries ofColumns,
            @Nullable ReducedCost precise) {
        CostLine line = new CostLine(cost, 1);
        for (int i = from; i < to; i++) {
            line.of(i);
            for (int e = 0; e < line.size(); e++) {
                int j = line.point(e);
                double reduced = line.cost(e) - f[i] - g[j];
                if (reduced < ofRows.bounds[i] || reduced < ofColumns.bounds[j]) {
                    keep(i, j, line.cost(e), precise == null ? reduced : precise.of(i, j, line.cost(e)), ofRows,
                            ofColumns);
                }
            }
        }
    }

    private static void keep(int i, int j, double entry, double reduced, LeastEntries ofRows, LeastEntries ofColumns) {
        if (reduced < ofRows.bounds[i]) {
            ofRows.offer(i, reduced, j, entry);
        }
        if (reduced < ofColumns.bounds[j]) {
            ofColumns.offer(j, reduced, i, entry);
        }
    }

    /** Finds the least entries of each point of marginal k. */
    private void scanTiles(int k, double[] own, double[] others, @Nullable ReducedCost precise, LeastEntries found) {
        double weight = cost.fromPoints().orElseThrow().weight(0, 1);
        Shares.run(threads, 0, tiled.get(k).tiles, 1, (share, from, to) -> {
            TiledScan scan = new TiledScan(tiled.get(k), tiled.get(1 - k), weight, own, others, precise, found);
            for (int tile = from; tile < to; tile++) {
                scan.scan(tile);
            }
        });
    }

    private static void offer(int i, double f, double[] g, double[] line, int from, int to, LeastEntries ofRows,
            LeastEntries ofColumns, @Nullable ReducedCost precise) {
        double[] columnBounds = ofColumns.bounds;
        double rowBound = ofRows.bounds[i];
        for (int j = from; j < to; j++) {
            double reduced = line[j] - f - g[j];
            if (!(reduced < rowBound || reduced < columnBounds[j])) {
                continue;
            }
            keep(i, j, line[j], precise == null ? reduced : precise.of(i, j, line[j]), ofRows, ofColumns);
            rowBound = ofRows.bounds[i];
        }
    }
}
