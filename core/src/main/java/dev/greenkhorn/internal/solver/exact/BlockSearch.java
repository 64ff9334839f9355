package dev.greenkhorn.internal.solver.exact;

import dev.greenkhorn.internal.geometry.EntryList;

/** Chooses the arc to enter the basis: the best of the next block of arcs that holds a candidate. */
final class BlockSearch {
    /** The nodes and the cost of each arc. */
    final int[] sources;
    final int[] sinks;
    final double[] costs;

    private final double[] reduced;
    private final int firstSink;
    private final Hubs hubs;
    private final int block;
    private int position;

    BlockSearch(EntryList arcs, SpanningTree tree, int block) {
        firstSink = tree.sources;
        hubs = tree.hubs;
        this.block = block;
        int count = arcs.size();
        sources = new int[count];
        sinks = new int[count];
        costs = new double[count];
        reduced = new double[count];
        // The arcs are dealt out to the blocks in turn, so that each block is a sample of the whole list.
        int stride = (count + block - 1) / block;
        int dealt = 0;
        int hand = 0;
        int at = 0;
        int fewest = count / Math.max(1, stride);
        int longHands = count - fewest * stride;
        for (int row = 0, e = 0; e < count; e++) {
            while (e == arcs.starts()[row + 1]) {
                row++;
            }
            sources[at] = row;
            sinks[at] = firstSink + arcs.columns()[e];
            costs[at] = arcs.costs()[e];
            at += hand < longHands ? fewest + 1 : fewest;
            if (++hand == stride) {
                hand = 0;
                at = ++dealt;
            }
        }
    }

    /** Takes the reduced costs that later shifts of the potentials are measured from. */
    void price(TreePotentials potentials) {
        for (int arc = 0; arc < costs.length; arc++) {
            reduced[arc] = potentials.reducedAtMost(sources[arc], sinks[arc] - firstSink, costs[arc]);
        }
    }

    /** An arc whose reduced cost is below the ceiling after these shifts, or -1 if there is none. */
    int entering(double[] shifts, double ceiling) {
        int best = -1;
        double least = ceiling;
        boolean relative = hubs.any();
        for (int seen = 0; best < 0 && seen < costs.length;) {
            int end = Math.min(costs.length, position + block);
            for (int arc = position; arc < end; arc++) {
                double now = reduced[arc] - shifts[sources[arc]] + shifts[sinks[arc]];
                if (relative) {
                    now += hubs.base[hubs.piece[sinks[arc]]] - hubs.base[hubs.piece[sources[arc]]];
                }
                if (now < least) {
                    least = now;
                    best = arc;
                }
            }
            seen += end - position;
            position = end == costs.length ? 0 : end;
        }
        return best;
    }
}
