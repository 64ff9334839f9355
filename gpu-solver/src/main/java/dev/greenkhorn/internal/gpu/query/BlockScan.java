package dev.greenkhorn.internal.gpu.query;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.cpu.query.CpuScan;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.device.MarginalSpotCheck;
import dev.greenkhorn.internal.engine.sparse.LeastEntries;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.query.BlockSweep.Lines;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The primitive <em>scan</em> on a device, with exactly the CPU's list. The device gives each entry a <em>floor</em>,
 * which is never above its reduced cost, and shortlists a few more of the least than are wanted. The host ranks those
 * by their own costs. If an entry that was left out may still belong, as when many tie, the host reads that whole row.
 */
public final class BlockScan {
    /** The entries that a line shortlists beyond those that are wanted. */
    private static final int SPARE = 4;
    /** The share by which a matrix's entry is lowered and a potential raised: more than two subtractions round. */
    private static final double ROUNDING = 0x1p-50;
    /**
     * The share by which the device's distance may differ from the host's. An arc between points that are nearly
     * opposite leaves the root of a double's rounding, and a power multiplies it.
     */
    private static final double DISTANCE_SLACK = 1e-7;
    /** A distance below this may have lost all its digits, since its square underflows. */
    private static final double UNDERFLOW = 1e-150;
    /** Roughly the instructions that an entry takes for each level of a heap. */
    private static final int LEVEL_INSTRUCTIONS = 16;
    /** Where the CPU can skip most entries, a device visits them all only up to this many. It is an estimate. */
    private static final double MOST_SKIPPABLE_ENTRIES = 1e9;
    /** The fewest rows that are worth waking a thread for. */
    private static final int ROWS_PER_THREAD = 64;

    private final Cost cost;
    private final Scan scan;
    private final int k;
    private final int kept;
    private final int firstSlot;
    private final int[] checked;
    private final LeastEntries found;

    private BlockScan(CostBlocks blocks, Scan scan, int k) {
        this.scan = scan;
        this.k = k;
        cost = blocks.instance.cost();
        int wanted = Math.min(k == 0 ? scan.perRow() : scan.perColumn(), cost.shape()[1 - k]);
        kept = wanted == 0 ? 0 : wanted + SPARE;
        firstSlot = blocks.start(1 - k);
        checked = MarginalSpotCheck.rows(blocks.instance, k);
        found = new LeastEntries(scan, k);
    }

    /** As {@link Engine#scan}. The host ranks on at most this many threads. */
    public static Optional<EntryList> list(CostBlocks blocks, Scan scan, int threads) {
        Cost cost = blocks.instance.cost();
        if (CpuScan.skipsTiles(cost) && cost.entries() > MOST_SKIPPABLE_ENTRIES) {
            return Optional.empty();
        }
        return new BlockScan(blocks, scan, 0).run(blocks, threads).flatMap(ofRows ->
                new BlockScan(blocks, scan, 1).run(blocks, threads).map(other -> LeastEntries.union(ofRows, other)));
    }

    private Optional<LeastEntries> run(CostBlocks blocks, int threads) {
        if (kept == 0) {
            return Optional.of(found);
        }
        return blocks.prepare(k, 0, 2L * kept, LEVEL_INSTRUCTIONS * (1 + Math.log(kept) / Math.log(2))).map(sweep -> {
            send(blocks);
            blocks.sweep(sweep,
                    (queue, lines, entries) -> queue.set(BufferLayout.LINE_LENGTH, kept)
                            .launchItems(Kernel.SCAN_ROWS, lines),
                    lines -> Shares.run(threads, 0, lines.rows(), ROWS_PER_THREAD, (share, from, to) -> {
                        BitSet listed = new BitSet();
                        IntStream.range(from, to).forEach(r -> rank(lines, r, listed));
                    }));
            return found;
        });
    }

    private void send(CostBlocks blocks) {
        double margin = cost.fromPoints().map(pairs -> Math.abs(pairs.weight(0, 1))
                * Math.pow(UNDERFLOW, Math.min(1, pairs.groundCost().power()))).orElse(0.0);
        blocks.send(BufferLayout.LEVEL, 0, raised(scan.f(), margin));
        blocks.send(BufferLayout.LEVEL, 1, raised(scan.g(), 0));
        blocks.set(BufferLayout.SCAN_CEILING, scan.ceiling());
        blocks.set(BufferLayout.COST_SLACK, cost.fromPoints()
                .map(pairs -> Math.min(1, DISTANCE_SLACK * Math.max(1, pairs.groundCost().power()))).orElse(ROUNDING));
    }

    private static double[] raised(double[] potentials, double margin) {
        return Arrays.stream(potentials).map(v -> v * (v < 0 ? 1 - ROUNDING : 1 + ROUNDING) + margin).toArray();
    }

    /** Ranks a row's shortlist. The set of its listed partners is empty before and after. */
    private void rank(Lines lines, int r, BitSet listed) {
        int row = lines.firstRow() + r;
        int[] index = {row, row};
        // No entry outside the shortlist has a reduced cost below this.
        double rest = Double.POSITIVE_INFINITY;
        for (int part = 0; part < lines.parts(); part++) {
            rest = Math.min(rest, lines.get(r, part, 0));
            for (int e = 0; e < kept; e++) {
                double slot = lines.get(r, part, kept + e);
                double floor = lines.get(r, part, e);
                int partner = (int) slot - firstSlot;
                require(slot == -1 ? floor == scan.ceiling()
                        : slot >= firstSlot && partner < cost.shape()[1 - k] && !listed.get(partner), row);
                if (slot != -1) {
                    listed.set(partner);
                    index[1 - k] = partner;
                    if (!(floor > found.bounds[row])) {
                        offer(row, partner, cost.at(index), floor);
                    }
                }
            }
        }
        if (rest <= found.bounds[row] || Arrays.stream(checked).anyMatch(point -> point == row)) {
            double[] costs = new double[cost.shape()[1 - k]];
            cost.edgeLine(k, row, 1 - k, costs);
            for (int partner = listed.nextClearBit(0); partner < costs.length;
                    partner = listed.nextClearBit(partner + 1)) {
                offer(row, partner, costs[partner], rest);
            }
        }
        listed.clear();
    }

    /** Offers an entry whose reduced cost the device has put at or above a floor. */
    private void offer(int row, int partner, double entry, double floor) {
        int i = k == 0 ? row : partner;
        int j = k == 0 ? partner : row;
        double reduced = entry - scan.f()[i] - scan.g()[j];
        require(!Double.isNaN(floor) && !(reduced < floor), row);
        if (reduced <= found.bounds[row]) {
            found.offer(row, scan.key(i, j, entry), partner, entry);
        }
    }

    private static void require(boolean right, int row) {
        if (!right) {
            throw new DeviceUnavailableException("it listed the wrong partners for point " + row
                    + "; update the device's driver, or use the CPU");
        }
    }
}
