package dev.greenkhorn.internal.solver.exact;

import static dev.greenkhorn.internal.engine.Ranking.Precise.lost;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.engine.Ranking;
import java.util.Arrays;

/**
 * The potentials that give every arc of a tree a reduced cost of 0, each as the sum of two doubles. So a reduced cost
 * keeps its digits even where the tree holds an arc of cost 1e12. A source has f = p, and a sink has g = −p.
 */
final class TreePotentials {
    /** Four roundings of a double, as a share of it. */
    private static final double ROUNDING = 0x1p-51;
    /** Sums of a few potentials of this size do not overflow. */
    private static final double LARGEST = 1e307;

    private final SpanningTree tree;
    private final double[] high;
    private final double[] low;
    /** A bound on the error of each potential, and one on the error of its part in a reduced cost. */
    private final double[] error;
    private final double[] doubt;

    TreePotentials(SpanningTree tree) {
        this.tree = tree;
        high = new double[tree.root + 1];
        low = new double[tree.root + 1];
        error = new double[tree.root + 1];
        doubt = new double[tree.root + 1];
    }

    /** Computes the potentials of the tree as it now stands. */
    void update() {
        for (int node : tree.downwards()) {
            int parent = tree.parent[node];
            double step = tree.up[node] ? tree.cost[node] : -tree.cost[node];
            double sum = high[parent] + step;
            double lost = lost(high[parent], step, sum);
            double rest = low[parent] + lost;
            high[node] = sum + rest;
            low[node] = lost(sum, rest, high[node]);
            error[node] = error[parent] + Math.abs(lost(low[parent], lost, rest));
            doubt[node] = error[node] + ROUNDING * (Math.abs(low[node]) + ROUNDING * Math.abs(high[node]));
            if (!(Math.abs(high[node]) < LARGEST)) {
                throw new InvalidProblemException(ErrorCode.OUT_OF_RANGE,
                        "some mass must take costs so large that their sums overflow;"
                        + " scale the costs down");
            }
        }
    }

    /** The reduced cost C_ij − f_i − g_j. */
    double reduced(int row, int column, double cost) {
        return Ranking.Precise.reduced(high, low, row, tree.sources + column, cost);
    }

    /** The reduced cost plus a bound on its error, so that it is negative only if the true one is. */
    double reducedAtMost(int row, int column, double cost) {
        return reduced(row, column, cost) + doubt[row] + doubt[tree.sources + column];
    }

    /** Orders a scan by {@link #reducedAtMost}, until the next update. */
    Ranking ranking(int seed) {
        return new Ranking.Precise(high, low, doubt, seed);
    }

    /** f and g, raised so that C − f − g in plain doubles is never above {@link #reduced} where that is small. */
    double[][] roundedUp() {
        double[][] both = {new double[tree.sources], new double[tree.root - tree.sources]};
        Arrays.setAll(both[0], i -> high[i] + 2 * ROUNDING * Math.abs(high[i]));
        Arrays.setAll(both[1], j -> -high[tree.sources + j] + 2 * ROUNDING * Math.abs(high[tree.sources + j]));
        return both;
    }

    /** f and g as plain doubles. A constant is moved between them so that the median f is 0, which loses the least. */
    double[][] rounded() {
        double[] sorted = Arrays.copyOf(high, tree.sources);
        Arrays.sort(sorted);
        double median = sorted[sorted.length / 2];
        double[][] both = {new double[tree.sources], new double[tree.root - tree.sources]};
        for (int node = 0; node < tree.sources; node++) {
            both[0][node] = high[node] - median + low[node];
        }
        for (int node = tree.sources; node < tree.root; node++) {
            both[1][node - tree.sources] = median - high[node] - low[node];
        }
        return both;
    }
}
