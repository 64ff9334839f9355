package dev.greenkhorn.internal.geometry.factor;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * A greedy order in which to sum out the marginals. Summing one out joins its neighbours to each other, and visits all
 * tuples of it and them. The best order is NP-hard to find, so the best of three rules is taken.
 */
final class EliminationOrder {
    /** How the next marginal is chosen, when each would add an edge. A tie goes to the last marginal. */
    private enum Rule {
        /** The one that adds the fewest edges, and then the one with the fewest tuples. */
        MIN_FILL,
        /** The one with the fewest tuples. */
        MIN_WEIGHT,
        /** The last, which suits a lattice that is numbered row by row. */
        LAST
    }

    /** Logarithms of sizes that differ by less than this are equal but for rounding. */
    private static final double TIE = 1e-9;

    /** The marginals, with the last to be summed out first. */
    final int[] order;
    /** By marginal, its neighbours at the time when it is summed out. */
    final BitSet[] neighbours;
    private final double[] logSizes;
    private final int[] fills;
    private final double[] logTuples;
    private double work;
    private boolean filled;

    private EliminationOrder(int[] shape, List<int[]> scopes, Rule rule) {
        int m = shape.length;
        order = new int[m];
        logSizes = Arrays.stream(shape).mapToDouble(Math::log).toArray();
        neighbours = new BitSet[m];
        Arrays.setAll(neighbours, k -> new BitSet(m));
        for (int[] scope : scopes) {
            for (int k : scope) {
                Arrays.stream(scope).filter(l -> l != k).forEach(neighbours[k]::set);
            }
        }
        fills = new int[m];
        logTuples = new double[m];
        BitSet left = new BitSet(m);
        left.set(0, m);
        left.stream().forEach(this::score);
        for (int at = m - 1; at >= 0; at--) {
            order[at] = next(left, rule);
            left.clear(order[at]);
            eliminate(order[at]);
        }
    }

    /** The order with the least work. */
    static EliminationOrder of(int[] shape, List<int[]> scopes) {
        EliminationOrder best = new EliminationOrder(shape, scopes, Rule.MIN_FILL);
        for (Rule rule : List.of(Rule.MIN_WEIGHT, Rule.LAST)) {
            EliminationOrder other = best.filled ? new EliminationOrder(shape, scopes, rule) : best;
            best = other.work < best.work * (1 - TIE) ? other : best;
        }
        return best;
    }

    private int next(BitSet left, Rule rule) {
        int best = left.length() - 1;
        for (int k = best; k >= 0; k = left.previousSetBit(k - 1)) {
            if (fills[k] == 0) {
                return k;
            }
            boolean lighter = logTuples[k] < logTuples[best] - TIE;
            boolean better = switch (rule) {
                case MIN_FILL -> fills[k] < fills[best] || (fills[k] == fills[best] && lighter);
                case MIN_WEIGHT -> lighter;
                case LAST -> false;
            };
            best = better ? k : best;
        }
        return best;
    }

    private void eliminate(int k) {
        BitSet around = neighbours[k];
        BitSet stale = new BitSet();
        work += Math.exp(logTuples[k]);
        filled |= fills[k] > 0;
        for (int l = around.nextSetBit(0); l >= 0; l = around.nextSetBit(l + 1)) {
            neighbours[l].or(around);
            neighbours[l].clear(l);
            neighbours[l].clear(k);
            if (fills[k] > 0) {
                stale.or(neighbours[l]);
                stale.set(l);
            } else {
                // The only pairs that l loses are those of k with the neighbours of l that were not also those of k.
                fills[l] -= neighbours[l].cardinality() - (around.cardinality() - 1);
                logTuples[l] -= logSizes[k];
            }
        }
        stale.stream().forEach(this::score);
    }

    private void score(int k) {
        BitSet around = neighbours[k];
        BitSet missing = new BitSet();
        int ends = 0;
        logTuples[k] = logSizes[k];
        for (int l = around.nextSetBit(0); l >= 0; l = around.nextSetBit(l + 1)) {
            missing.or(around);
            missing.andNot(neighbours[l]);
            ends += missing.cardinality() - 1;
            logTuples[k] += logSizes[l];
        }
        fills[k] = ends / 2;
    }
}
