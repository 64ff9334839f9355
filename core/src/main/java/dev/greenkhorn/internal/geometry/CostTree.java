package dev.greenkhorn.internal.geometry;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A graph of pair costs that can be summed by passing messages (belief propagation). It is a tree, or becomes one when
 * a single marginal is fixed at each of its points in turn, as a cycle does (cutset conditioning). Disconnected parts
 * are joined by edges of zero cost.
 *
 * @param held the marginal that is conditioned on, or -1 for a tree
 * @param order the other marginals, each after its parent
 * @param parents by marginal; -1 for the root and the held one
 */
public record CostTree(PairCosts cost, int held, int[] order, int[] parents) {
    /** The tree with the least work, if the cost has one. */
    public static Optional<CostTree> of(Cost cost) {
        return cost.fromPoints().filter(pairs -> pairs.shape().length >= 3).flatMap(CostTree::leastWork);
    }

    private static Optional<CostTree> leastWork(PairCosts cost) {
        Optional<CostTree> tree = holding(cost, -1);
        return tree.isPresent() ? tree : IntStream.range(0, cost.shape().length).boxed()
                .sorted(Comparator.comparingInt(k -> cost.shape()[k])).map(k -> holding(cost, k))
                .filter(Optional::isPresent).findFirst().orElse(tree);
    }

    /** The tree, if summing by it is faster than visiting every tuple. */
    public static Optional<CostTree> ifWorthwhile(Cost cost) {
        // Messages need an exp for each entry in both directions, while a dense pass only multiplies.
        return of(cost).filter(found -> (found.held < 0 ? 2 : 8) * found.entries(Cost::entries) < cost.entries());
    }

    /** The entries that a search for the largest or the smallest visits, by a tree if that is faster. */
    public static double scanEntries(Cost cost) {
        return ifWorthwhile(cost).map(tree -> tree.entries(Cost::entries)).orElse(cost.entries());
    }

    /** The tree that is left when this marginal is held, or none if it is -1. Empty if a loop is left. */
    public static Optional<CostTree> holding(PairCosts cost, int held) {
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

    /** Marginal k, then l, and then the others that l reaches without passing k. Given k, the rest do not affect l. */
    public static int[] beyond(PairCosts cost, int k, int l) {
        List<Integer> found = new ArrayList<>(List.of(k, l));
        for (int at = 1; at < found.size(); at++) {
            for (int next = 0; next < cost.shape().length; next++) {
                if (cost.weight(found.get(at), next) != 0 && !found.contains(next)) {
                    found.add(next);
                }
            }
        }
        return found.stream().mapToInt(Integer::intValue).toArray();
    }

    /** The entries that one sweep of messages visits, given a function that counts them for one edge. */
    public double entries(ToDoubleFunction<Cost> pairEntries) {
        return entriesByEdge((k, l) -> pairEntries.applyAsDouble(cost.among(k, l)));
    }

    /** The same, given those of the edge between two marginals. */
    public double entriesByEdge(ToDoubleBiFunction<Integer, Integer> edgeEntries) {
        return cases() * Arrays.stream(order, 1, order.length)
                .mapToDouble(k -> edgeEntries.applyAsDouble(parents[k], k)).sum();
    }

    /** The number of trees to sum: one for each point of the held marginal, or 1 if none is held. */
    public int cases() {
        return held < 0 ? 1 : cost.shape()[held];
    }

    /** The largest entry of sign·C, where the sign is 1 or -1. */
    public double largest(int sign) {
        return IntStream.range(0, cases()).mapToObj(point -> bestBelow(point, Tuples.zeros(cost.shape()), -sign))
                .flatMapToDouble(best -> Arrays.stream(best[order[0]])).max().orElseThrow();
    }

    /**
     * Max-sum message passing, with the held marginal at one point. For each marginal and point, returns the largest
     * ⊕terms − slope·C over its subtree. The root's values are therefore over whole tuples.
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
