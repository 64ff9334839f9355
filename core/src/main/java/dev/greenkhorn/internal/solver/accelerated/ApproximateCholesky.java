package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
    /** The factor is kept in pages of up to this many entries, so that it is never copied as it grows. */
    private static final int PAGE = 1 << 18;
    private static final int NONE = -1;

    /** The seed is fixed, so that a solve is the same every time. */
    private final SplittableRandom random = new SplittableRandom(1);
    private final double[] excess;
    /**
     * Each node's edges, some of them parallel, as a linked list of halves. Halves 2e and 2e + 1 are the two ends of
     * edge e. The tree that replaces a node is made of that node's own edges, so the graph never grows.
     */
    private final int[] firsts;
    private int[] nexts;
    /** The node that each half leads to, or {@link #NONE} if its edge is gone. */
    private int[] ends;
    private double[] weights;
    private int edges;
    /** The number of a node's edges, or -1 once it is gone. */
    private final int[] degrees;

    /** For the node being eliminated: each neighbour's place among them, and by place a half that leads there. */
    private final int[] places;
    private int[] halves = {};
    private long[] keys = {};
    private double[] tails = {};

    /** The factor: for each step its node and pivot, and where its entries end in their page. */
    private final int[] order;
    private final double[] pivots;
    private final int[] stops;
    private final List<Page> pages = new ArrayList<>();
    private int steps;
    private int size;

    /** For a run of steps, each node's neighbours with their weights over the pivot. */
    private final class Page {
        final int firstStep = steps;
        final int[] targets;
        final double[] shares;
        int endStep = steps;

        Page(int room) {
            targets = new int[room];
            shares = new double[room];
        }

        int start(int step) {
            return step == firstStep ? 0 : stops[step - 1];
        }
    }

    /** A graph with no edges yet. It keeps and changes the diagonal, whose entries must not be negative. */
    ApproximateCholesky(double[] diagonal) {
        int nodes = diagonal.length;
        excess = diagonal;
        firsts = new int[nodes];
        Arrays.fill(firsts, NONE);
        weights = new double[2 * nodes + nodes / 2];
        nexts = new int[2 * weights.length];
        ends = new int[nexts.length];
        degrees = new int[nodes];
        places = new int[nodes];
        Arrays.fill(places, NONE);
        order = new int[nodes];
        pivots = new double[nodes];
        stops = new int[nodes];
    }

    void addEdge(int from, int to, double weight) {
        if (edges == weights.length) {
            weights = Arrays.copyOf(weights, 2 * edges);
            nexts = Arrays.copyOf(nexts, 2 * weights.length);
            ends = Arrays.copyOf(ends, nexts.length);
        }
        weights[edges] = weight;
        attach(2 * edges, from, to);
        attach(2 * edges++ + 1, to, from);
    }

    /** The number of entries in the factor. */
    int size() {
        return size;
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
        nexts = new int[0];
        ends = nexts;
        weights = new double[0];
    }

    private void eliminate(int node) {
        Page page = pageFor(degrees[node]);
        int from = page.start(steps);
        int count = gather(node, page, from);
        double pivot = excess[node];
        for (int e = from; e < from + count; e++) {
            pivot += page.shares[e];
        }
        pivot = Math.max(pivot, Double.MIN_NORMAL);
        for (int e = from; e < from + count; e++) {
            page.shares[e] /= pivot;
            excess[page.targets[e]] += page.shares[e] * excess[node];
            places[page.targets[e]] = NONE;
        }
        joinNeighbours(page, from, count, pivot);
        order[steps] = node;
        pivots[steps] = pivot;
        stops[steps++] = from + count;
        page.endStep = steps;
        size += count;
    }

    /** Makes room for a node of this degree. */
    private Page pageFor(int degree) {
        if (degree >= halves.length) {
            halves = new int[2 * degree + 1];
            keys = new long[halves.length];
            tails = new double[halves.length];
        }
        if (pages.isEmpty() || stops[steps - 1] + degree > pages.get(pages.size() - 1).targets.length) {
            pages.add(new Page(Math.max(degree, Math.min(PAGE, edges))));
        }
        return pages.get(pages.size() - 1);
    }

    /** Moves a node's edges to the end of the factor, merging parallel ones, and returns how many there are. */
    private int gather(int node, Page page, int from) {
        int count = 0;
        for (int half = firsts[node]; half != NONE; half = nexts[half]) {
            int other = ends[half];
            if (other != NONE) {
                degrees[other]--;
                ends[half ^ 1] = NONE;
                if (places[other] == NONE) {
                    places[other] = count;
                    halves[count] = half;
                    page.targets[from + count++] = other;
                }
                page.shares[from + places[other]] += weights[half / 2];
            }
        }
        degrees[node] = -1;
        return count;
    }

    /** Joins each neighbour to one heavier neighbour, drawn in proportion to its weight. */
    private void joinNeighbours(Page page, int from, int count, double pivot) {
        for (int p = 0; p < count; p++) {
            // The high bits of a positive double sort as it does, and the low ones carry its place.
            keys[p] = (Double.doubleToRawLongBits(page.shares[from + p]) & -1L << 32) | p;
        }
        Arrays.sort(keys, 0, count);
        tails[count] = 0;
        for (int p = count - 1; p >= 0; p--) {
            tails[p] = tails[p + 1] + page.shares[from + (int) keys[p]];
        }
        for (int p = 0; p + 1 < count; p++) {
            double draw = random.nextDouble() * tails[p + 1];
            int partner = p + 1;
            for (int span = count - partner; span > 1; span -= span / 2) {
                partner += tails[partner + span / 2] > draw ? span / 2 : 0;
            }
            int place = (int) keys[p];
            int lighter = page.targets[from + place];
            int heavier = page.targets[from + (int) keys[partner]];
            // The edge's far half is still in the lighter neighbour's list.
            weights[halves[place] / 2] = page.shares[from + place] * tails[p + 1] * pivot;
            ends[halves[place] ^ 1] = heavier;
            degrees[lighter]++;
            attach(halves[place], heavier, lighter);
        }
    }

    private void attach(int half, int node, int other) {
        ends[half] = other;
        nexts[half] = firsts[node];
        firsts[node] = half;
        degrees[node]++;
    }

    /** Divides a vector by the factored matrix. */
    void solve(double[] vector) {
        for (Page page : pages) {
            for (int step = page.firstStep; step < page.endStep; step++) {
                double value = vector[order[step]];
                for (int e = page.start(step); e < stops[step]; e++) {
                    vector[page.targets[e]] += page.shares[e] * value;
                }
            }
        }
        for (int p = pages.size() - 1; p >= 0; p--) {
            Page page = pages.get(p);
            for (int step = page.endStep - 1; step >= page.firstStep; step--) {
                double value = vector[order[step]] / pivots[step];
                for (int e = page.start(step); e < stops[step]; e++) {
                    value += page.shares[e] * vector[page.targets[e]];
                }
                vector[order[step]] = value;
            }
        }
    }
}
