package dev.greenkhorn.internal.engine.sparse;

import dev.greenkhorn.internal.geometry.EntryList;
import java.util.Arrays;

/** For each line of a matrix, the few entries of least key that it has been offered, in a binary max-heap. */
final class LeastEntries {
    /** By line: only an entry whose key is below this may be offered. */
    final double[] bounds;

    private final int most;
    private final int[] counts;
    private final double[] keys;
    private final int[] partners;
    private final double[] costs;

    LeastEntries(int lines, int most, double ceiling) {
        this.most = most;
        bounds = new double[lines];
        Arrays.fill(bounds, most == 0 ? Double.NEGATIVE_INFINITY : ceiling);
        counts = new int[lines];
        keys = new double[Math.multiplyExact(lines, most)];
        partners = new int[keys.length];
        costs = new double[keys.length];
    }

    void offer(int line, double key, int partner, double cost) {
        int base = line * most;
        int at = 0;
        if (counts[line] < most) {
            for (at = counts[line]++; at > 0 && keys[base + (at - 1) / 2] < key; at = (at - 1) / 2) {
                move(base + (at - 1) / 2, base + at);
            }
        } else {
            for (int child = 1; child < most; child = 2 * at + 1) {
                child += child + 1 < most && keys[base + child + 1] > keys[base + child] ? 1 : 0;
                if (keys[base + child] <= key) {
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

    /** Offers every entry that another holds. */
    void addAll(LeastEntries other) {
        for (int line = 0; line < counts.length; line++) {
            for (int e = line * most; e < line * most + other.counts[line]; e++) {
                if (other.keys[e] < bounds[line]) {
                    offer(line, other.keys[e], other.partners[e], other.costs[e]);
                }
            }
        }
    }

    /** The entries, with a row for each partner and a column for each line. */
    EntryList byPartner(int partnerCount) {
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
