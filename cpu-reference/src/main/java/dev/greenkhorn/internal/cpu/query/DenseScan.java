package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.sparse.Selection;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.PairCosts;
import org.jspecify.annotations.Nullable;

/**
 * A scan that visits every entry. Vector loops screen a tile of the engine's own costs, which may differ from the
 * cost's by rounding. So where the ranking needs the cost's own, the screen is lowered by more than that rounding, and
 * the few entries that pass are computed again.
 */
final class DenseScan {
    /**
     * The share by which the engine's distance may be off. A matrix product leaves about 1e-13, and an arc between
     * points that are nearly opposite leaves the root of a double's rounding. A power multiplies it.
     */
    private static final double SLACK = 1e-7;
    /** Below this size the engine's value may have lost all its digits to underflow. */
    private static final double UNDERFLOW = 1e-250;

    private final CostTiles tiles;
    private final Scan scan;
    private final Selection selection;
    private final RowLoops loops;
    /** The cost to compute entries again from, if that is needed. */
    private final @Nullable PairCosts exact;
    /** scale·value − margin is never above the cost. */
    private final double scale;
    private final double margin;

    private DenseScan(Cost cost, CostTiles tiles, Scan scan, Selection selection, VectorOps ops) {
        this.tiles = tiles;
        this.scan = scan;
        this.selection = selection;
        loops = RowLoops.of(ops);
        exact = scan.ranking() == Ranking.Plain.ROUGH ? null : cost.fromPoints().orElse(null);
        double slack = exact == null ? 0 : Math.min(1, SLACK * Math.max(1, exact.groundCost().power()));
        scale = tiles.weight - slack * Math.abs(tiles.weight);
        margin = exact == null ? 0 : UNDERFLOW * Math.abs(tiles.weight);
    }

    /** Takes the cost's tiles along its first marginal. */
    static EntryList run(Cost cost, CostTiles tiles, Scan scan, VectorOps ops, int threads) {
        return Selection.of(cost, scan, threads,
                (from, to, selection) -> new DenseScan(cost, tiles, scan, selection, ops).read(from, to));
    }

    private void read(int from, int to) {
        double[][] values = tiles.newTile();
        for (int first = from; first < to; first += CostTiles.HEIGHT) {
            int count = Math.min(CostTiles.HEIGHT, to - first);
            // Ordered points have their partners near the diagonal, so starting there brings the bounds down early.
            int start = (int) ((long) first * tiles.across / tiles.rows);
            for (int step = 0; step < tiles.across; step++) {
                int tile = (start + step) % tiles.across;
                tiles.find(first, count, tile, values);
                for (int r = 0; r < count; r++) {
                    offer(first + r, tile, values[r]);
                }
            }
        }
    }

    private void offer(int i, int tile, double[] values) {
        int offset = tile * CostTiles.WIDTH;
        int width = tiles.width(tile);
        double f = scan.f()[i] + margin;
        int j = -1;
        while (true) {
            j = loops.nextWithin(values, scale, f, selection.rowBounds[i], scan.g(), selection.columnBounds, offset,
                    j + 1, width);
            if (j == width) {
                return;
            }
            selection.offer(i, offset + j, exact == null ? scale * values[j] : exact.pair(0, i, 1, offset + j));
        }
    }
}
