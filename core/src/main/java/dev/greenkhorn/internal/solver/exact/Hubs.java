package dev.greenkhorn.internal.solver.exact;

import java.util.Arrays;

/**
 * The nodes of a {@link SpanningTree} that have very many partners, such as the points of a much shorter side and the
 * dummies of partial transport. A pivot that moved one would have to visit a good share of all the nodes. So the tree
 * is cut above each hub into <em>pieces</em>, and a node's potential is kept relative to the hub of its piece. A whole
 * piece then moves by one addition. Piece 0 is the root's.
 */
final class Hubs {
    /** A hub is as heavy as this many average points of the other side. */
    private static final int FEWEST_PARTNERS = 32;

    /** By piece, its hub. */
    final int[] nodes;
    /** By node, its piece. */
    final int[] piece;
    /** By piece, the potential of its hub. */
    final double[] base;
    /** By piece, the number of pieces above it. */
    final int[] level;

    /** By piece, its hub's potential less that of the hub's parent. */
    private final double[] aboveParent;
    /** By node, how many of its children are hubs. */
    private final int[] held;
    private final int[] waiting;

    /** Finds the hubs of a tree in which every node hangs from the root. */
    Hubs(long[] supplies, long[] demands) {
        int sources = supplies.length;
        int root = sources + demands.length;
        double heavySource = (double) FEWEST_PARTNERS * (double) FlowUnits.total(demands) / demands.length;
        double heavySink = (double) FEWEST_PARTNERS * (double) FlowUnits.total(supplies) / sources;
        int[] found = new int[root + 1];
        found[0] = root;
        int count = 1;
        for (int node = 0; node < root; node++) {
            if (node < sources ? (double) supplies[node] >= heavySource
                    : (double) demands[node - sources] >= heavySink) {
                found[count++] = node;
            }
        }
        nodes = Arrays.copyOf(found, count);
        piece = new int[root + 1];
        for (int p = 0; p < nodes.length; p++) {
            piece[nodes[p]] = p;
        }
        base = new double[nodes.length];
        aboveParent = new double[nodes.length];
        waiting = new int[nodes.length];
        level = new int[nodes.length];
        Arrays.fill(level, 1, level.length, 1);
        held = new int[root + 1];
        held[root] = nodes.length - 1;
    }

    /** Whether there is a hub besides the root. */
    boolean any() {
        return nodes.length > 1;
    }

    boolean isHub(int node) {
        return nodes[piece[node]] == node;
    }

    /** Whether a child of this node is a hub. */
    boolean holdsHub(int node) {
        return held[node] > 0;
    }

    /** A node's potential, given all those relative to their hubs. */
    double potential(int node, double[] relative) {
        return relative[node] + base[piece[node]];
    }

    /** Sets every potential to 0. */
    void clear(double[] relative) {
        Arrays.fill(relative, 0);
        Arrays.fill(base, 0);
        Arrays.fill(aboveParent, 0);
    }

    /** Shifts the potentials of a hub's piece, as the hub goes from one parent to another. */
    void move(int hub, int from, int to, double shift, double[] relative) {
        base[piece[hub]] += shift;
        aboveParent[piece[hub]] = base[piece[hub]] - potential(to, relative);
        held[from]--;
        held[to]++;
    }

    /** Gives each piece the level and the potential that follow from where it now hangs. */
    void settle(int[] parent, double[] relative) {
        Arrays.fill(level, 1, level.length, -1);
        for (int first = 1; first < nodes.length; first++) {
            int count = 0;
            for (int p = first; level[p] < 0; p = piece[parent[nodes[p]]]) {
                waiting[count++] = p;
            }
            while (count > 0) {
                int p = waiting[--count];
                int holder = parent[nodes[p]];
                level[p] = level[piece[holder]] + 1;
                base[p] = potential(holder, relative) + aboveParent[p];
            }
        }
    }

    /** The hubs, each after those above it. */
    int[] downwards() {
        if (!any()) {
            return nodes;
        }
        long[] keys = new long[nodes.length];
        Arrays.setAll(keys, p -> (long) level[p] << Integer.SIZE | nodes[p]);
        Arrays.sort(keys);
        int[] hubs = new int[keys.length];
        Arrays.setAll(hubs, p -> (int) keys[p]);
        return hubs;
    }
}
