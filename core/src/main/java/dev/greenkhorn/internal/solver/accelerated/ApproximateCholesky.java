package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * A sparse factor of a graph's Laplacian plus a diagonal. Eliminating a node joins all its neighbours in pairs, and
 * a random tree with the same expected weights stands in for those edges. So the factor is a few times as large as the
 * graph, and exact for a forest. It subtracts nothing, so weights of any size keep their digits. See Gao, Kyng and
 * Spielman, "Robust and Practical Solution of Laplacian Equations by Approximate Elimination", 2023.
 */
final class ApproximateCholesky {
    /** Each round eliminates the nodes whose degree is at most this share of the mean. */
    private static final double LOW_DEGREE = 0.9;
    private static final int[] NO_NODES = {};
    private static final double[] NO_WEIGHTS = {};

    /** The seed is fixed, so that a solve is the same every time. */
    private final SplittableRandom random = new SplittableRandom(1);
    private final double[] excess;
    /** Each node's edges, of which some may be parallel or lead to nodes that are gone. */
    private final int[][] neighbours;
    private final double[][] weights;
    private final int[] counts;
    /** The number of a node's edges that lead to nodes that are left, or -1 once it is gone. */
    private final int[] degrees;
    /** Where each neighbour of the node being eliminated stands in the factor. */
    private final int[] places;

    /** The factor: for each step its node and pivot, and the node's neighbours with their weights over the pivot. */
    private final int[] order;
    private final double[] pivots;
    private final int[] starts;
    private int[] targets = new int[16];
    private double[] shares = new double[16];
    private int steps;

    private final long[] keys;
    private final double[] tails;

    /** A graph with no edges yet. It keeps and changes the diagonal, whose entries must not be negative. */
    ApproximateCholesky(double[] diagonal) {
        int nodes = diagonal.length;
        excess = diagonal;
        neighbours = new int[nodes][];
        weights = new double[nodes][];
        Arrays.fill(neighbours, NO_NODES);
        Arrays.fill(weights, NO_WEIGHTS);
        counts = new int[nodes];
        degrees = new int[nodes];
        places = new int[nodes];
        Arrays.fill(places, -1);
        order = new int[nodes];
        pivots = new double[nodes];
        starts = new int[nodes + 1];
        keys = new long[nodes];
        tails = new double[nodes + 1];
    }

    void addEdge(int from, int to, double weight) {
        append(from, to, weight);
        append(to, from, weight);
    }

    /** The number of entries in the factor. */
    int size() {
        return starts[steps];
    }

    /** Factors the matrix, once all its edges have been added. */
    void eliminate() {
        int[] left = Tuples.range(order.length);
        while (steps < order.length) {
            int count = order.length - steps;
            double total = 0;
            int least = Integer.MAX_VALUE;
            for (int p = 0; p < count; p++) {
                total += degrees[left[p]];
                least = Math.min(least, degrees[left[p]]);
            }
            double limit = Math.max(Math.max(2, least), LOW_DEGREE * total / count);
            int kept = 0;
            for (int p = 0; p < count; p++) {
                if (degrees[left[p]] <= limit) {
                    eliminate(left[p]);
                } else {
                    left[kept++] = left[p];
                }
            }
        }
    }

    private void eliminate(int node) {
        int from = size();
        int to = gather(node);
        double pivot = excess[node];
        for (int e = from; e < to; e++) {
            pivot += shares[e];
        }
        pivot = Math.max(pivot, Double.MIN_NORMAL);
        for (int e = from; e < to; e++) {
            shares[e] /= pivot;
            excess[targets[e]] += shares[e] * excess[node];
        }
        joinNeighbours(from, to - from, pivot);
        order[steps] = node;
        pivots[steps++] = pivot;
        starts[steps] = to;
    }

    /** Moves a node's edges to the end of the factor, merging parallel ones, and returns where they end. */
    private int gather(int node) {
        int from = size();
        int to = from;
        if (from + counts[node] > targets.length) {
            targets = Arrays.copyOf(targets, 2 * (from + counts[node]));
            shares = Arrays.copyOf(shares, targets.length);
        }
        for (int e = 0; e < counts[node]; e++) {
            int other = neighbours[node][e];
            if (degrees[other] >= 0) {
                degrees[other]--;
                if (places[other] < from) {
                    places[other] = to;
                    targets[to++] = other;
                }
                shares[places[other]] += weights[node][e];
            }
        }
        degrees[node] = -1;
        neighbours[node] = NO_NODES;
        weights[node] = NO_WEIGHTS;
        return to;
    }

    /** Joins each neighbour to one heavier neighbour, drawn in proportion to its weight. */
    private void joinNeighbours(int from, int count, double pivot) {
        for (int p = 0; p < count; p++) {
            // The high bits of a positive double sort as it does, and the low ones carry its place.
            keys[p] = (Double.doubleToRawLongBits(shares[from + p]) & -1L << 32) | (from + p);
        }
        Arrays.sort(keys, 0, count);
        tails[count] = 0;
        for (int p = count - 1; p >= 0; p--) {
            tails[p] = tails[p + 1] + shares[(int) keys[p]];
        }
        for (int p = 0; p + 1 < count; p++) {
            double draw = random.nextDouble() * tails[p + 1];
            int partner = p + 1;
            for (int span = count - partner; span > 1; span -= span / 2) {
                partner += tails[partner + span / 2] > draw ? span / 2 : 0;
            }
            addEdge(targets[(int) keys[p]], targets[(int) keys[partner]], shares[(int) keys[p]] * tails[p + 1] * pivot);
        }
    }

    private void append(int node, int other, double weight) {
        int count = counts[node]++;
        if (count == neighbours[node].length) {
            neighbours[node] = Arrays.copyOf(neighbours[node], Math.max(16, 2 * count));
            weights[node] = Arrays.copyOf(weights[node], neighbours[node].length);
        }
        neighbours[node][count] = other;
        weights[node][count] = weight;
        degrees[node]++;
    }

    /** Divides a vector by the factored matrix. */
    void solve(double[] vector) {
        for (int step = 0; step < steps; step++) {
            double value = vector[order[step]];
            for (int e = starts[step]; e < starts[step + 1]; e++) {
                vector[targets[e]] += shares[e] * value;
            }
        }
        for (int step = steps - 1; step >= 0; step--) {
            double value = vector[order[step]] / pivots[step];
            for (int e = starts[step]; e < starts[step + 1]; e++) {
                value += shares[e] * vector[targets[e]];
            }
            vector[order[step]] = value;
        }
    }
}
