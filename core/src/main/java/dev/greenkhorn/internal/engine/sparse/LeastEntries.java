package dev.greenkhorn.internal.engine.sparse;

import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.geometry.EntryList;
import java.util.Arrays;

/** For each line of a matrix, the first few entries in a {@link Scan}'s order that it has been offered, in a heap. */
public final class LeastEntries {
    /** By line: an entry whose key is above this is not kept. */
    public final double[] bounds;
    private final Scan scan;
    private final int axis;
    private final int most;
    private final int[] counts;
    private final double[] keys;
    private final int[] partners;
    private final double[] costs;

    /** For the rows if the axis is 0, and for the columns if it is 1. */
    public LeastEntries(Scan scan, int axis) {
        this.scan = scan;
        this.axis = axis;
        int lines = axis == 0 ? scan.f().length : scan.g().length;
        most = axis == 0 ? Math.min(scan.perRow(), scan.g().length) : Math.min(scan.perColumn(), scan.f().length);
        bounds = new double[lines];
        Arrays.fill(bounds, most == 0 ? Double.NEGATIVE_INFINITY : Math.nextDown(scan.ceiling()));
        counts = new int[lines];
        keys = new double[Math.multiplyExact(lines, most)];
        partners = new int[keys.length];
        costs = new double[keys.length];
    }

    /** The entries that the rows or the columns have kept. */
    public static EntryList union(LeastEntries ofRows, LeastEntries ofColumns) {
        int rows = ofRows.counts.length;
        return ofRows.byPartner(ofColumns.counts.length).transposed(rows).union(ofColumns.byPartner(rows));
    }

    /** Keeps an entry if it is among the first of its line. Several threads may offer to different lines. */
    public void offer(int line, double key, int partner, double cost) {
        if (key < bounds[line] || (key == bounds[line] && most > 0
                && (counts[line] < most || follows(line, line * most, key, partner)))) {
            insert(line, key, partner, cost);
        }
    }

    private void insert(int line, double key, int partner, double cost) {
        int base = line * most;
        int at = 0;
        if (counts[line] < most) {
            for (at = counts[line]++; at > 0 && !follows(line, base + (at - 1) / 2, key, partner); at = (at - 1) / 2) {
                move(base + (at - 1) / 2, base + at);
            }
        } else {
            for (int child = 1; child < most; child = 2 * at + 1) {
                int e = base + child;
                if (child + 1 < most) {
                    // Without a tie this compiles to no branch, which the processor would mispredict half the time.
                    child += keys[e + 1] > keys[e] ? 1 : 0;
                    child += keys[e + 1] == keys[e] && follows(line, e + 1, keys[e], partners[e]) ? 1 : 0;
                }
                if (!follows(line, base + child, key, partner)) {
                    break;
                }
                move(base + child, base + at);
                at = child;
            }
        }
        keys[base + at] = key;
        partners[base + at] = partner;
        costs[base + at] = cost;
        if (counts[line] == most) {
            bounds[line] = keys[base];
        }
    }

    /** Whether the entry at a place comes after one with this key and partner. */
    private boolean follows(int line, int place, double key, int partner) {
        return keys[place] == key ? scan.tieOrder(axis, line, partners[place]) > scan.tieOrder(axis, line, partner)
                : keys[place] > key;
    }

    /** Offers every entry that another holds. */
    void addAll(LeastEntries other) {
        for (int line = 0; line < counts.length; line++) {
            for (int e = line * most; e < line * most + other.counts[line]; e++) {
                offer(line, other.keys[e], other.partners[e], other.costs[e]);
            }
        }
    }

    /** The entries, with a row for each partner and a column for each line. */
    private EntryList byPartner(int partnerCount) {
        int[] starts = new int[counts.length + 1];
        for (int line = 0; line < counts.length; line++) {
            starts[line + 1] = starts[line] + counts[line];
        }
        int[] packedPartners = new int[starts[counts.length]];
        double[] packedCosts = new double[packedPartners.length];
        for (int line = 0; line < counts.length; line++) {
            System.arraycopy(partners, line * most, packedPartners, starts[line], counts[line]);
            System.arraycopy(costs, line * most, packedCosts, starts[line], counts[line]);
        }
        return new EntryList(starts, packedPartners, packedCosts).transposed(partnerCount);
    }

    private void move(int from, int to) {
        keys[to] = keys[from];
        partners[to] = partners[from];
        costs[to] = costs[from];
    }
}
