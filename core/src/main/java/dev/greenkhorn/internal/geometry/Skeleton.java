package dev.greenkhorn.internal.geometry;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A graph of pair costs that can be summed by passing messages: a tree, or what becomes one once a single marginal is
 * held at each of its points in turn, as a cycle does. Parts that no edge joins are joined at no cost.
 *
 * @param held the marginal that is conditioned on, or -1 for a tree
 * @param order the other marginals, each after its parent
 * @param parents by marginal; -1 for the root and the held one
 */
public record Skeleton(PairCosts cost, int held, int[] order, int[] parents) {
    /** The skeleton with the least work, if the cost has one. */
    public static Optional<Skeleton> of(Cost cost) {
        if (!(cost instanceof PairCosts pairs) || cost.shape().length < 3) {
            return Optional.empty();
        }
        Optional<Skeleton> tree = holding(pairs, -1);
        return tree.isPresent() ? tree : IntStream.range(0, cost.shape().length).boxed()
                .sorted(Comparator.comparingInt(k -> cost.shape()[k])).map(k -> holding(pairs, k))
                .filter(Optional::isPresent).findFirst().orElse(tree);
    }

    /** The skeleton, if summing by it is faster than visiting every tuple. */
    public static Optional<Skeleton> ifWorthwhile(Cost cost) {
        // A message takes an exp an entry each way, where a dense pass takes products.
        return of(cost).filter(skeleton -> (skeleton.held < 0 ? 2 : 8) * skeleton.entries() < cost.entries());
    }

    private static Optional<Skeleton> holding(PairCosts cost, int held) {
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
        return Optional.of(new Skeleton(cost, held, order, parents));
    }

    /** The entries that one sweep of messages visits. */
    public double entries() {
        int[] shape = cost.shape();
        double entries = 0;
        for (int at = 1; at < order.length; at++) {
            entries += (double) shape[order[at]] * shape[parents[order[at]]];
        }
        return held < 0 ? entries : entries * shape[held];
    }

    /** The largest entry of the cost times a sign, which is 1 or -1. */
    public double largest(int sign) {
        int[] shape = cost.shape();
        double largest = Double.NEGATIVE_INFINITY;
        for (int point = 0; point < (held < 0 ? 1 : shape[held]); point++) {
            double[][] best = Tuples.zeros(shape);
            for (int at = order.length - 1; at >= 0; at--) {
                int k = order[at];
                for (int j = 0; held >= 0 && j < shape[k]; j++) {
                    best[k][j] += sign * cost.pair(held, point, k, j);
                }
                for (int i = 0; at > 0 && i < shape[parents[k]]; i++) {
                    double most = Double.NEGATIVE_INFINITY;
                    for (int j = 0; j < shape[k]; j++) {
                        most = Math.max(most, best[k][j] + sign * cost.pair(parents[k], i, k, j));
                    }
                    best[parents[k]][i] += most;
                }
            }
            largest = Math.max(largest, Arrays.stream(best[order[0]]).max().orElseThrow());
        }
        return largest;
    }
}
