package dev.greenkhorn.internal.geometry.factor;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/** Decides where {@link MinSum} serves a search for the largest or least entries, and cuts it to fit in memory. */
public final class Searches {
    /** An entry of a clique takes about as long as this many of a tensor. */
    private static final double ENTRY_WORK = 2;

    private Searches() {}

    /** The factors of a cost, if min-sum messages are faster than visiting every tuple. */
    public static Optional<FactorCost> byMessages(Cost cost) {
        return cost.shape().length < 3 ? Optional.empty()
                : FactorCost.of(cost).filter(sum -> ENTRY_WORK * sum.tree().work() < cost.entries());
    }

    /** The entries that a search visits. */
    public static double entries(Cost cost) {
        return byMessages(cost).map(sum -> sum.tree().work()).orElse(cost.entries());
    }

    /** Visits parts of a cost whose messages fit, each with its points of every marginal. As a rule there is one. */
    public static void inParts(FactorCost cost, BiConsumer<FactorCost, int[][]> visitor) {
        inParts(cost, MinSum::fit, visitor);
    }

    static void inParts(FactorCost cost, Predicate<JunctionTree> fits, BiConsumer<FactorCost, int[][]> visitor) {
        halve(cost, Arrays.stream(cost.shape()).mapToObj(Tuples::range).toArray(int[][]::new), fits, visitor);
    }

    /** Halves the marginal that is in the most entries of messages, which for a cycle is the one that cuts it. */
    private static void halve(FactorCost cost, int[][] points, Predicate<JunctionTree> fits,
            BiConsumer<FactorCost, int[][]> visitor) {
        JunctionTree tree = cost.tree();
        if (fits.test(tree)) {
            visitor.accept(cost, points);
            return;
        }
        double[] entries = new double[points.length];
        for (int k : tree.order()) {
            for (int l : tree.separator(k)) {
                entries[l] += points[l].length > 1 ? tree.tuples(tree.separator(k)) : 0;
            }
        }
        int widest = Arrays.stream(tree.order()).reduce((k, l) -> entries[l] > entries[k] ? l : k).orElseThrow();
        int n = points[widest].length;
        for (int[] ends : new int[][] {{0, n / 2}, {n / 2, n}}) {
            int[][] kept = Arrays.stream(cost.shape()).mapToObj(Tuples::range).toArray(int[][]::new);
            kept[widest] = Arrays.copyOfRange(kept[widest], ends[0], ends[1]);
            int[][] half = points.clone();
            half[widest] = Arrays.copyOfRange(points[widest], ends[0], ends[1]);
            halve(cost.restrictedTo(kept), half, fits, visitor);
        }
    }
}
