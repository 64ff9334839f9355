package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.sparse.Selection;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.PairCosts;
import java.util.Optional;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * One thread's part of a scan that visits every entry. It screens runs of values in vector loops. An engine's distances
 * may differ from the cost's own by rounding. So where the ranking needs the cost's own, the screen is lowered by more
 * than that rounding, and the few entries that pass are computed again.
 */
final class DenseScan {
    /**
     * The share by which the engine's distance may be off. A matrix product leaves about 1e-13, and an arc between
     * points that are nearly opposite leaves the root of a double's rounding. A power multiplies it.
     */
    private static final double SLACK = 1e-7;
    /** Below this size the engine's value may have lost all its digits to underflow. */
    private static final double UNDERFLOW = 1e-250;

    private final Scan scan;
    private final Selection selection;
    private final RowLoops loops;
    /** The cost to compute entries again from, if that is needed. */
    private final @Nullable PairCosts exact;
    /** scale·value − margin is never above the cost. */
    private final double scale;
    private final double margin;

    /**
     * For values that are costs once multiplied by a weight.
     *
     * @param rounded the cost, if the values are an engine's distances and not its own entries
     */
    DenseScan(Scan scan, Selection selection, VectorOps ops, double weight, Optional<PairCosts> rounded) {
        this.scan = scan;
        this.selection = selection;
        loops = RowLoops.of(ops);
        exact = scan.ranking() == Ranking.Plain.ROUGH ? null : rounded.orElse(null);
        double slack = exact == null ? 0 : Math.min(1, SLACK * Math.max(1, exact.groundCost().power()));
        scale = weight - slack * Math.abs(weight);
        margin = exact == null ? 0 : UNDERFLOW * Math.abs(weight);
    }

    /** Reads a range of rows whole, which is the fastest way from memory. */
    void readRows(int from, int to, IntFunction<double[]> rows) {
        int columns = scan.g().length;
        for (int i = from; i < to; i++) {
            Cutoff.check();
            double[] values = rows.apply(i);
            // Ordered points have their partners near the diagonal, so starting there brings the bounds down early.
            int start = (int) ((long) i * columns / scan.f().length);
            offer(i, values, 0, start, columns);
            offer(i, values, 0, 0, start);
        }
    }

    /** Computes a range of rows a tile at a time. */
    void readTiles(int from, int to, CostTiles tiles) {
        double[][] values = tiles.newTile();
        for (int first = from; first < to; first += tiles.height) {
            Cutoff.check();
            int count = Math.min(tiles.height, to - first);
            for (int step = 0; step < tiles.across; step++) {
                int tile = tiles.fromDiagonal(first, step);
                tiles.find(first, count, tile, values);
                for (int r = 0; r < count; r++) {
                    offer(first + r, values[r], tile * CostTiles.WIDTH, 0, tiles.width(tile));
                }
            }
        }
    }

    /** Offers a range of values, of which the one at place 0 is in the column of the offset. */
    private void offer(int i, double[] values, int offset, int from, int to) {
        double f = scan.f()[i] + margin;
        for (int start = from; start < to;) {
            long run = loops.nextWithin(values, scale, f, selection.rowBounds[i], scan.g(), selection.columnBounds,
                    offset, start, to);
            start = run == 0 ? to : (int) (run >>> RowLoops.RUN) + RowLoops.RUN;
            for (; (int) run != 0; run &= run - 1) {
                int j = RowLoops.firstOf(run);
                selection.offer(i, offset + j, exact == null ? scale * values[j] : exact.pair(0, i, 1, offset + j));
            }
        }
    }
}
