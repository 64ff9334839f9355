package dev.greenkhorn.internal.gpu.sparse;

import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.SparseCost;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.LaunchQueue;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/**
 * How a device holds a sparse cost: each entry twice, by row and by column, so that either marginal's sums only gather.
 * A <em>line</em> is a row or a column. The command holds where each line starts and then each entry's partner, and the
 * costs hold each entry's cost.
 */
public final class CompressedRows {
    /** Roughly the instructions of an entry, with the waits for its scattered reads. */
    static final double ENTRY_INSTRUCTIONS = 100;
    /** Adjacent work-items share a line of ordinary length, up to this many, if each still gets a few entries. */
    private static final int LANES = 16;
    private static final int FEWEST_IN_PART = 4;
    /** A line is split further if a work-item would walk more entries than this, which would keep the rest waiting. */
    private static final int MOST_IN_PART = 4096;

    /** Launches a kernel on a run of the lines that were asked for, with this many work-items for each. */
    public interface Launch {
        void run(int first, int count, int parts);
    }

    /** What one launch may take: its instructions, the parts of one line, and the parts of all its lines. */
    public record Limits(double instructions, int parts, int partRoom) {}

    private record Lengths(double total, int longest) {}

    private final SparseCost cost;
    private final Lengths[] whole = new Lengths[2];

    public CompressedRows(SparseCost cost) {
        this.cost = cost;
        Arrays.setAll(whole, k -> measure(k, i -> i, 0, cost.shape()[k]));
    }

    /** The reals that a cost takes. */
    public static long reals(SparseCost cost) {
        return 2L * cost.byPointsOf(0).size();
    }

    /** The ints that it takes. */
    public static long ints(SparseCost cost) {
        return reals(cost) + cost.shape()[0] + cost.shape()[1] + 2;
    }

    /** Sends the cost, with its ints at this place in the command. */
    public static void store(SparseCost cost, Program program, LaunchQueue queue, int at) {
        int partners = at + cost.shape()[0] + cost.shape()[1] + 2;
        queue.set(BufferLayout.LINE_PARTNERS, partners);
        for (int k = 0; k < 2; k++) {
            EntryList lines = cost.byPointsOf(k);
            int before = k * lines.size();
            int starts = at + k * (cost.shape()[0] + 1);
            queue.setAxis(k, BufferLayout.LINE_STARTS, starts);
            program.write(starts, Arrays.stream(lines.starts()).map(e -> e + before).toArray(), lines.rows() + 1);
            if (lines.size() > 0) {
                program.write(partners + before, lines.columns(), lines.size());
                program.write(Buffer.COSTS, BufferLayout.TABLES + before, lines.costs(), lines.size());
            }
        }
    }

    /**
     * Cuts some distinct lines of marginal k into launches, in their order.
     *
     * @param point the point of each of the {@code count} lines
     * @param walked the most entries that a line visits, whatever its length
     */
    public void cut(int k, IntUnaryOperator point, int count, int walked, Limits limits, Launch launch) {
        cut(k, point, 0, count, walked, limits, launch);
    }

    private void cut(int k, IntUnaryOperator point, int first, int count, int walked, Limits limits, Launch launch) {
        Lengths lengths = count == cost.shape()[k] ? whole[k] : measure(k, point, first, count);
        double entries = Math.min(lengths.total(), (double) count * walked);
        int needed = Math.min(limits.parts(), 1 + Math.min(lengths.longest(), walked) / MOST_IN_PART);
        if (count > 1 && (entries * ENTRY_INSTRUCTIONS > limits.instructions()
                || (long) needed * count > limits.partRoom())) {
            cut(k, point, first, count / 2, walked, limits, launch);
            cut(k, point, first + count / 2, count - count / 2, walked, limits, launch);
        } else {
            int lanes = Integer.highestOneBit((int) Math.min(LANES, entries / count / FEWEST_IN_PART));
            launch.run(first, count,
                    Math.min(Math.max(needed, lanes), Math.min(limits.parts(), limits.partRoom() / count)));
        }
    }

    EntryList lines(int k) {
        return cost.byPointsOf(k);
    }

    /** The entries in the longest line of marginal k. */
    int longest(int k) {
        return whole[k].longest();
    }

    private Lengths measure(int k, IntUnaryOperator point, int first, int count) {
        int[] starts = lines(k).starts();
        double total = 0;
        int longest = 0;
        for (int i = first; i < first + count; i++) {
            int length = starts[point.applyAsInt(i) + 1] - starts[point.applyAsInt(i)];
            total += length;
            longest = Math.max(longest, length);
        }
        return new Lengths(total, longest);
    }
}
