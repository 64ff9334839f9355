package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.geometry.Tuples;

/**
 * Thins a bipartite graph for a preconditioner. An edge is left out if much heavier edges already join its ends, so a
 * light edge stays wherever it is the best link between two groups of points. It is Kruskal's algorithm, with the edges
 * sorted only by their binary exponents.
 */
final class HeavyEdges {
    /** Takes an edge that stays. */
    interface Sink {
        void accept(int from, int to, double weight);
    }

    /** "Much heavier" is by this many factors of two (chosen on 20,000 points in the plane). */
    private static final int LEAD = 5;
    private static final int LEVELS = Double.MAX_EXPONENT - Double.MIN_EXPONENT + 3;

    private HeavyEdges() {}

    /** Takes the edges in compressed rows. The columns are the first nodes, and the rows follow them. */
    static void select(int[] starts, int[] columns, double[] weights, int columnCount, Sink sink) {
        int rows = starts.length - 1;
        int size = starts[rows];
        int[] next = new int[LEVELS + 1];
        for (int e = 0; e < size; e++) {
            next[level(weights[e]) + 1]++;
        }
        for (int level = 0; level < LEVELS; level++) {
            next[level + 1] += next[level];
        }
        int[] sorted = new int[size];
        int[] rowNodes = new int[size];
        for (int i = 0; i < rows; i++) {
            for (int e = starts[i]; e < starts[i + 1]; e++) {
                int at = next[level(weights[e])]++;
                sorted[at] = e;
                rowNodes[at] = columnCount + i;
            }
        }
        int[] parents = Tuples.range(columnCount + rows);
        int groups = parents.length;
        int joined = 0;
        for (int at = 0; at < size && groups > 1; at++) {
            int e = sorted[at];
            for (int level = level(weights[e]); level >= LEAD && joined < next[level - LEAD]; joined++) {
                int root = root(parents, rowNodes[joined]);
                int other = root(parents, columns[sorted[joined]]);
                parents[Math.max(root, other)] = Math.min(root, other);
                groups -= root == other ? 0 : 1;
            }
            if (root(parents, rowNodes[at]) != root(parents, columns[e])) {
                sink.accept(rowNodes[at], columns[e], weights[e]);
            }
        }
    }

    /** The heaviest edges have the lowest level. */
    private static int level(double weight) {
        return Double.MAX_EXPONENT + 1 - Math.getExponent(weight);
    }

    private static int root(int[] parents, int node) {
        int at = node;
        while (parents[at] != at) {
            parents[at] = parents[parents[at]];
            at = parents[at];
        }
        return at;
    }
}
