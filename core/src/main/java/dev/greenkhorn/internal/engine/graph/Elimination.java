package dev.greenkhorn.internal.engine.graph;

import dev.greenkhorn.internal.geometry.factor.CostFactor;
import dev.greenkhorn.internal.geometry.factor.MessageTree;
import dev.greenkhorn.internal.geometry.factor.MessageTree.Clique;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How some marginals of a clique are summed out, as a batch of matrix products. The terms of the clique that depend on
 * a marginal of {@code columns} are the right factor, and the others are the left.
 *
 * @param batch the marginals that are kept, and that both factors depend on
 * @param rows the batch, and then the kept marginals that the right factor does not depend on
 * @param columns the kept marginals that the left factor does not depend on
 * @param edge the right factor, if it is a single factor over one summed marginal and one kept
 */
record Elimination(int[] batch, int[] rows, int[] summed, int[] columns, Optional<CostFactor> edge) {
    /**
     * The way with the smallest factors, since each of their entries takes an exponential. An edge is better still,
     * because its kernel is stored.
     *
     * @param messages the scopes of the messages that reach the clique
     */
    static Elimination of(MessageTree tree, Clique clique, int[] kept, List<int[]> messages) {
        List<int[]> terms = Stream.concat(messages.stream(), clique.factors().stream().map(CostFactor::scope)).toList();
        int[] summed = Tables.only(clique.scope(), k -> !Tables.has(kept, k));
        return Arrays.stream(kept).mapToObj(column -> {
            List<int[]> right = terms.stream().filter(scope -> Tables.has(scope, column)).toList();
            IntPredicate onRight = k -> k == column || right.stream().anyMatch(scope -> Tables.has(scope, k));
            IntPredicate onLeft = k -> terms.stream()
                    .anyMatch(scope -> !Tables.has(scope, column) && Tables.has(scope, k));
            int[] batch = Tables.only(kept, onRight.and(onLeft));
            return new Elimination(batch, joined(batch, Tables.only(kept, onRight.negate())), summed,
                    Tables.only(kept, onRight.and(onLeft.negate())), clique.factors().stream()
                            .filter(factor -> right.size() == 1 && summed.length == 1 && factor.scope().length == 2
                                    && factor.axisOf(column) >= 0 && factor.axisOf(summed[0]) >= 0).findFirst());
        }).min(Comparator.<Elimination, Boolean>comparing(way -> way.edge.isEmpty())
                .thenComparingDouble(way -> tree.tuples(way.rows) + tree.tuples(way.rightRows()))).orElseThrow();
    }

    /** The marginals that number the rows of the right factor. */
    int[] rightRows() {
        return joined(batch, columns);
    }

    /** Whether a table belongs to the right factor. */
    boolean isRight(Tables.Table table) {
        for (int k : columns) {
            if (Tables.has(table.rows(), k) || Tables.has(table.columns(), k)) {
                return true;
            }
        }
        return false;
    }

    private static int[] joined(int[] first, int[] second) {
        return IntStream.concat(Arrays.stream(first), Arrays.stream(second)).toArray();
    }
}
