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
    /** The held points that a search for the largest entry takes together. */
    private static final int BLOCK = 32;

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
        return IntStream.iterate(0, first -> first < cases(), first -> first + BLOCK).boxed()
                .flatMap(first -> Arrays.stream(
                        bestBelow(first, Math.min(BLOCK, cases() - first), Tuples.zeros(cost.shape()), -sign)))
                .flatMapToDouble(best -> Arrays.stream(best[order[0]])).max().orElseThrow();
    }

    /**
     * Max-sum message passing, with the held marginal at one point. For each marginal and point, returns the largest
     * ⊕terms − slope·C over its subtree. The root's values are therefore over whole tuples.
     *
     * @param terms by marginal and point
     */
    public double[][] bestBelow(int heldPoint, double[][] terms, double slope) {
        return bestBelow(heldPoint, 1, terms, slope)[0];
    }

    /** The same for each of a run of held points, which share the work of computing an edge's costs. */
    private double[][][] bestBelow(int first, int count, double[][] terms, double slope) {
        double[][][] best = new double[count][][];
        Arrays.setAll(best, row -> Tuples.copy(terms));
        for (int at = order.length - 1; at >= 0; at--) {
            int k = order[at];
            for (int row = 0; held >= 0 && row < count; row++) {
                double own = at == 0 ? terms[held][first + row] : 0;
                for (int j = 0; j < terms[k].length; j++) {
                    best[row][k][j] += own - slope * cost.pair(held, first + row, k, j);
                }
            }
            if (at > 0) {
                passToParent(k, best, slope);
            }
        }
        return best;
    }

    private void passToParent(int k, double[][][] best, double slope) {
        int parent = parents[k];
        double[] line = new double[cost.shape()[parent]];
        double[][] most = new double[best.length][line.length];
        Arrays.stream(most).forEach(row -> Arrays.fill(row, Double.NEGATIVE_INFINITY));
        for (int j = 0; j < cost.shape()[k]; j++) {
            cost.edgeLine(k, j, parent, line);
            for (int row = 0; row < best.length; row++) {
                raise(most[row], best[row][k][j], slope, line);
            }
        }
        for (int row = 0; row < best.length; row++) {
            for (int i = 0; i < line.length; i++) {
                best[row][parent][i] += most[row][i];
            }
        }
    }

    /** A loop of its own, so that the JIT compiler vectorises it. */
    private static void raise(double[] most, double value, double slope, double[] line) {
        for (int i = 0; i < most.length; i++) {
            most[i] = Math.max(most[i], value - slope * line[i]);
        }
    }
}
