package dev.greenkhorn.internal.solver.exact;

import java.util.Arrays;

/**
 * The basis of a network simplex. The nodes are the sources, then the sinks, and then a root. Each node but the root
 * holds the arc to its parent. An arc at the root is <em>artificial</em>: its flow is supply that has not been sent, or
 * demand that has not been met.
 *
 * <p>The tree is <em>strongly feasible</em> (Cunningham, 1976): each arc without flow points towards the root. That
 * rules out cycling, whichever arcs enter. Flows are integers, so ties between them are exact.
 */
final class SpanningTree {
    final int sources;
    final int root;
    final int[] parent;
    /** Whether a node's arc points to its parent. */
    final boolean[] up;
    final long[] flow;
    /** The cost of a node's arc. */
    final double[] cost;
    /** The nodes of each piece in preorder, as a ring. */
    final int[] next;
    final Hubs hubs;

    private final int[] previous;
    /** The number of nodes of its own piece in each subtree. A hub has more than any other node. */
    private final int[] size;

    /** The tree in which nothing is sent, and every arc is artificial and costs 0. */
    SpanningTree(long[] supplies, long[] demands) {
        sources = supplies.length;
        root = sources + demands.length;
        parent = new int[root + 1];
        up = new boolean[root + 1];
        flow = new long[root + 1];
        cost = new double[root + 1];
        next = new int[root + 1];
        previous = new int[root + 1];
        size = new int[root + 1];
        Arrays.fill(parent, root);
        Arrays.fill(size, 1);
        hubs = new Hubs(supplies, demands);
        int last = root;
        for (int node = 0; node < root; node++) {
            flow[node] = node < sources ? supplies[node] : demands[node - sources];
            up[node] = node < sources || flow[node] == 0;
            if (hubs.isHub(node)) {
                link(node, node);
            } else {
                link(last, node);
                last = node;
            }
        }
        link(last, root);
        for (int hub : hubs.nodes) {
            size[hub] = root + 1;
        }
    }

    /** The nodes but the root, each after its parent. */
    int[] downwards() {
        int[] order = new int[root];
        int count = 0;
        for (int hub : hubs.downwards()) {
            if (hub != root) {
                order[count++] = hub;
            }
            for (int node = next[hub]; node != hub; node = next[node]) {
                order[count++] = node;
            }
        }
        return order;
    }

    /** Whether a node's arc is artificial. */
    boolean isArtificial(int node) {
        return parent[node] == root;
    }

    /** The source of a node's arc, which is not artificial. */
    int row(int node) {
        return Math.min(node, parent[node]);
    }

    /** The sink of that arc, counted from the first sink. */
    int column(int node) {
        return Math.max(node, parent[node]) - sources;
    }

    /**
     * Brings in an arc, sends as much as possible around the cycle that it closes, and takes out an arc that is left
     * empty. It then moves the potentials of the subtree that was cut off, so that the new arc has no reduced cost.
     *
     * @param reduced the arc's reduced cost, which is its cost − potential[source] + potential[sink]
     * @param potentials each relative to the hub of its node's piece
     */
    void pivot(int source, int sink, double arcCost, double reduced, double[] potentials) {
        // Of the arcs that block the flow, the last one after the apex leaves. That keeps the tree strongly feasible.
        long beforeFlow = Long.MAX_VALUE;
        long afterFlow = Long.MAX_VALUE;
        int before = -1;
        int after = -1;
        int apex = source;
        for (int other = sink; apex != other;) {
            if (climbsFirst(apex, other)) {
                if (up[apex] && flow[apex] < beforeFlow) {
                    beforeFlow = flow[apex];
                    before = apex;
                }
                apex = parent[apex];
            } else {
                if (!up[other] && flow[other] <= afterFlow) {
                    afterFlow = flow[other];
                    after = other;
                }
                other = parent[other];
            }
        }
        long sent = Math.min(beforeFlow, afterFlow);
        if (sent > 0) {
            send(source, apex, -sent);
            send(sink, apex, sent);
        }
        boolean sinkMoves = afterFlow <= beforeFlow;
        int leaving = sinkMoves ? after : before;
        int moved = sinkMoves ? sink : source;
        int holder = sinkMoves ? source : sink;
        double shift = sinkMoves ? -reduced : reduced;
        double heldCost = arcCost;
        boolean hubMoved = false;
        // The path up to the leaving arc is turned round in stretches: a hub, or the nodes between two.
        while (holder != leaving) {
            int top = stretchEnd(moved, leaving);
            int above = parent[top];
            long aboveFlow = flow[top];
            double aboveCost = cost[top];
            if (hubs.isHub(moved)) {
                hubs.move(moved, above, holder, shift, potentials);
                hubMoved = true;
            } else {
                hubMoved |= moveSubtree(moved, top, holder, apex, shift, potentials);
            }
            reverse(moved, top, holder, sent, heldCost);
            holder = top;
            moved = above;
            sent = aboveFlow;
            heldCost = aboveCost;
        }
        if (hubMoved) {
            hubs.settle(parent, potentials);
        }
    }

    /** If true, the node is not above the other. If false, the other is not above the node. */
    private boolean climbsFirst(int node, int other) {
        int deeper = hubs.any() ? hubs.level[hubs.piece[node]] - hubs.level[hubs.piece[other]] : 0;
        return deeper == 0 ? size[node] < size[other] : deeper > 0;
    }

    private int stretchEnd(int first, int leaving) {
        if (!hubs.any()) {
            return leaving;
        }
        int top = first;
        while (top != leaving && !hubs.isHub(top) && !hubs.isHub(parent[top])) {
            top = parent[top];
        }
        return top;
    }

    /** Moves the part of the subtree of {@code top} that is in its piece. Returns whether hubs hang from that part. */
    private boolean moveSubtree(int moved, int top, int holder, int apex, double shift, double[] potentials) {
        int from = hubs.piece[moved];
        int to = hubs.piece[holder];
        resize(parent[top], from == to ? apex : hubs.nodes[from], -size[top]);
        resize(holder, from == to ? apex : hubs.nodes[to], size[top]);
        rethread(moved, top, holder, shift + (hubs.base[from] - hubs.base[to]), potentials);
        boolean holdsHub = false;
        for (int node = moved, left = hubs.any() ? size[top] : 0; left > 0; node = next[node], left--) {
            hubs.piece[node] = to;
            holdsHub |= hubs.holdsHub(node);
        }
        return holdsHub;
    }

    /** Sends flow from a node up to an ancestor. */
    private void send(int from, int ancestor, long amount) {
        for (int node = from; node != ancestor; node = parent[node]) {
            flow[node] += up[node] ? amount : -amount;
        }
    }

    private void resize(int from, int ancestor, int change) {
        for (int node = from; node != ancestor; node = parent[node]) {
            size[node] += change;
        }
    }

    /**
     * Lists the subtree of {@code top} in the preorder that it has when it hangs from {@code moved}, puts that list
     * after the holder, and shifts its potentials. Each node on the way up from {@code moved} is followed by what it
     * had before the child that leads there, and then by what it had after that child's subtree.
     */
    private void rethread(int moved, int top, int holder, double shift, double[] potentials) {
        int outside = previous[top];
        int last = shiftRun(moved, size[moved], shift, potentials);
        int rest = next[last];
        int childsPrevious = previous[moved];
        for (int child = moved; child != top; child = parent[child]) {
            int node = parent[child];
            int end = childsPrevious;
            childsPrevious = previous[node];
            link(last, node);
            int left = size[node] - size[child] - 1;
            for (last = node; last != end; last = next[last]) {
                potentials[last] += shift;
                left--;
            }
            potentials[last] += shift;
            if (left > 0) {
                link(last, rest);
                last = shiftRun(rest, left, shift, potentials);
                rest = next[last];
            }
        }
        link(outside, rest);
        link(last, next[holder]);
        link(holder, moved);
    }

    /** Shifts the potentials of some consecutive nodes, and returns the last of them. */
    private int shiftRun(int first, int count, double shift, double[] potentials) {
        int node = first;
        potentials[node] += shift;
        for (int done = 1; done < count; done++) {
            node = next[node];
            potentials[node] += shift;
        }
        return node;
    }

    /** Turns round the path from {@code moved} up to {@code top}, and hangs it from the holder by the new arc. */
    private void reverse(int moved, int top, int holder, long arcFlow, double arcCost) {
        int total = size[top];
        int newParent = holder;
        int newSize = total;
        long newFlow = arcFlow;
        double newCost = arcCost;
        for (int node = moved; newParent != top;) {
            int oldParent = parent[node];
            int oldSize = size[node];
            long oldFlow = flow[node];
            double oldCost = cost[node];
            parent[node] = newParent;
            size[node] = newSize;
            flow[node] = newFlow;
            cost[node] = newCost;
            up[node] = node < sources;
            newParent = node;
            newSize = total - oldSize;
            newFlow = oldFlow;
            newCost = oldCost;
            node = oldParent;
        }
    }

    private void link(int first, int second) {
        next[first] = second;
        previous[second] = first;
    }
}
