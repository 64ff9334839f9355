package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.cpu.matrix.CostRows;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.sparse.LeastEntries;
import dev.greenkhorn.internal.engine.sparse.Scanner;
import dev.greenkhorn.internal.engine.sparse.Selection;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.EntryList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The primitive <em>scan</em> on the CPU. Squared distances in few dimensions go through {@link TiledScan}, which reads
 * few of the entries, and other dense costs through {@link DenseScan}.
 */
public final class CpuScan implements Scanner {
    /** Squared distances are scanned by tiles between clouds of at least this many points. */
    private static final int FEWEST_TILED_POINTS = 1000;
    /**
     * Tiles of distances pay unless each line keeps this share of its entries, with no ceiling. Several times as many
     * then pass the screen, and computing those again takes longer than computing the cost's own rows.
     */
    private static final double MOST_KEPT = 0.025;

    private final Cost cost;
    private final VectorOps ops;
    private final VectorOps screening;
    private final int threads;
    /** Both clouds, or none if their tiles would not pay. */
    private final List<TiledCloud> tiled;
    private @Nullable CostTiles computed;

    public CpuScan(Cost cost, VectorOps ops, int threads) {
        this(cost, ops, ops, threads);
    }

    /** With other loops to screen the entries than to compute them. */
    CpuScan(Cost cost, VectorOps ops, VectorOps screening, int threads) {
        this.screening = screening;
        this.cost = cost;
        this.ops = ops;
        this.threads = threads;
        tiled = cost.fromPoints().filter(CpuScan::skipsTiles)
                .map(pairs -> List.of(new TiledCloud(pairs.coordinates(0)), new TiledCloud(pairs.coordinates(1))))
                .orElse(List.of());
    }

    /** Whether the scan of a cost reads only the tiles that may hold what it wants. */
    public static boolean skipsTiles(Cost cost) {
        return cost.squaredDistances()
                .filter(pairs -> pairs.weight(0, 1) > 0 && pairs.dimension() <= TiledCloud.MOST_DIMENSIONS
                        && Math.min(cost.shape()[0], cost.shape()[1]) >= FEWEST_TILED_POINTS).isPresent();
    }

    @Override
    public EntryList scan(Scan scan) {
        return scan(scan, Optional.empty());
    }

    /** The same, reading the rows along the first marginal if an engine has stored them. */
    public EntryList scan(Scan scan, Optional<CostRows> stored) {
        if (cost.sparse().isPresent()) {
            return Selection.byLines(cost, scan, threads);
        }
        if (!tiled.isEmpty()) {
            return LeastEntries.union(byTiles(scan, 0, scan.perRow()), byTiles(scan, 1, scan.perColumn()));
        }
        if (stored.isPresent()) {
            return Selection.of(cost, scan, threads, (from, to, selection) -> {
                double[][] found = new double[1][];
                new DenseScan(scan, selection, ops, stored.get().weight, cost.fromPoints()).readRows(from, to, i -> {
                    stored.get().find(new int[] {i}, 0, 1, 0, VectorOps.padded(stored.get().size), found, found);
                    return found[0];
                });
            });
        }
        if (cost.fromPoints().isPresent() && ops.isVector() && !keepsMany(scan)) {
            CostTiles tiles = computed();
            return Selection.of(cost, scan, threads, (from, to, selection) ->
                    new DenseScan(scan, selection, ops, tiles.weight, cost.fromPoints()).readTiles(from, to, tiles));
        }
        return Selection.of(cost, scan, threads, (from, to, selection) -> {
            if (screening.isVector() && keepsMany(scan) && FirstBounds.pays(scan)) {
                FirstBounds.lower(cost, scan, from, to, RowLoops.of(screening), selection);
            }
            double[] row = new double[cost.shape()[1]];
            new DenseScan(scan, selection, screening, 1, Optional.empty()).readRows(from, to, i -> {
                cost.edgeLine(0, i, 1, row);
                return row;
            });
        });
    }

    private boolean keepsMany(Scan scan) {
        return scan.ranking() != Ranking.Plain.ROUGH && scan.ceiling() == Double.POSITIVE_INFINITY
                && (double) scan.perRow() / cost.shape()[1] + (double) scan.perColumn() / cost.shape()[0] > MOST_KEPT;
    }

    private CostTiles computed() {
        if (computed == null) {
            computed = CostTiles.of(cost, 0, ops);
        }
        return computed;
    }

    /** Finds the least entries of each point of marginal k. */
    private LeastEntries byTiles(Scan scan, int k, int wanted) {
        LeastEntries found = new LeastEntries(scan, k);
        double weight = cost.fromPoints().orElseThrow().weight(0, 1);
        Shares.run(threads, 0, wanted == 0 ? 0 : tiled.get(k).tiles, 1, (share, from, to) -> {
            TiledScan rows = new TiledScan(tiled.get(k), tiled.get(1 - k), weight, scan, k, found);
            for (int tile = from; tile < to; tile++) {
                Cutoff.check();
                rows.scan(tile);
            }
        });
        return found;
    }
}
