package dev.greenkhorn.internal.geometry;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A graph of pair costs that can be summed by passing messages: a tree, or what becomes one once a single marginal is
 * held at each of its points in turn, as a cycle does. Parts that no edge joins are joined at no cost.
 *
 * @param held the marginal that is conditioned on, or -1 for a tree
 * @param order the other marginals, each after its parent
 * @param parents by marginal; -1 for the root and the held one
 */
public record CostTree(PairCosts cost, int held, int[] order, int[] parents) {
    /** The skeleton with the least work, if the cost has one. */
    public static Optional<CostTree> of(Cost cost) {
        return cost.fromPoints().filter(pairs -> pairs.shape().length >= 3).flatMap(CostTree::leastWork);
    }

    private static Optional<CostTree> leastWork(PairCosts cost) {
        Optional<CostTree> tree = holding(cost, -1);
        return tree.isPresent() ? tree : IntStream.range(0, cost.shape().length).boxed()
                .sorted(Comparator.comparingInt(k -> cost.shape()[k])).map(k -> holding(cost, k))
                .filter(Optional::isPresent).findFirst().orElse(tree);
    }

    /** The skeleton, if summing by it is faster than visiting every tuple. */
    public static Optional<CostTree> ifWorthwhile(Cost cost) {
        // A message takes an exp an entry each way, where a dense pass takes products.
        return of(cost).filter(found -> (found.held < 0 ? 2 : 8) * found.entries(Cost::entries) < cost.entries());
    }

    private static Optional<CostTree> holding(PairCosts cost, int held) {
        int m = cost.shape().length;
        int[] order = new int[held < 0 ? m : m - 1];
        int[] parents = new int[m];
        Arrays.fill(parents, -1);
        boolean[] seen = new boolean[m];
        int count = 0;
        for (int at = 0; at < order.length; at++) {
            for (int k = 0; at == count; k++) {
                if (!seen[k] && k != held) {
                    seen[k] = true;
                    parents[k] = count == 0 ? -1 : order[0];
                    order[count++] = k;
                }
            }
            int k = order[at];
            for (int l = 0; l < m; l++) {
                if (l != held && l != parents[k] && cost.weight(k, l) != 0) {
                    if (seen[l]) {
                        return Optional.empty();
                    }
                    seen[l] = true;
                    parents[l] = k;
                    order[count++] = l;
                }
            }
        }
        return Optional.of(new CostTree(cost, held, order, parents));
    }

    /** The entries that one sweep of messages visits, given those of a pair's. */
    public double entries(ToDoubleFunction<Cost> pairEntries) {
        return cases() * Arrays.stream(order, 1, order.length)
                .mapToDouble(k -> pairEntries.applyAsDouble(cost.among(parents[k], k))).sum();
    }

    /** The trees that the cost is made of: one for each point of the held marginal. */
    public int cases() {
        return held < 0 ? 1 : cost.shape()[held];
    }

    /** The largest entry of the cost times a sign, which is 1 or -1. */
    public double largest(int sign) {
        return IntStream.range(0, cases()).mapToObj(point -> bestBelow(point, Tuples.zeros(cost.shape()), -sign))
                .flatMapToDouble(best -> Arrays.stream(best[order[0]])).max().orElseThrow();
    }

    /**
     * In one case, the largest ⊕terms − slope·C over the subtree of each point. The root's are over whole tuples.
     *
     * @param terms by marginal and point
     */
    public double[][] bestBelow(int heldPoint, double[][] terms, double slope) {
        double[][] best = Tuples.copy(terms);
        for (int at = order.length - 1; at >= 0; at--) {
            int k = order[at];
            for (int j = 0; held >= 0 && j < best[k].length; j++) {
                best[k][j] += (at == 0 ? terms[held][heldPoint] : 0) - slope * cost.pair(held, heldPoint, k, j);
            }
            for (int i = 0; at > 0 && i < best[parents[k]].length; i++) {
                double most = Double.NEGATIVE_INFINITY;
                for (int j = 0; j < best[k].length; j++) {
                    most = Math.max(most, best[k][j] - slope * cost.pair(parents[k], i, k, j));
                }
                best[parents[k]][i] += most;
            }
        }
        return best;
    }
}
