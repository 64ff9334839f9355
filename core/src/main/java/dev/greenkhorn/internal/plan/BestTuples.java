package dev.greenkhorn.internal.plan;

import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.factor.JunctionTree;
import dev.greenkhorn.internal.geometry.factor.MinSum.Minima;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The tuples of least reduced cost, by a beam search from the root of a junction tree. Min-sum messages give each
 * prefix the cost of its best completion. So the search is exact: a prefix of one of the best tuples is among the best.
 */
final class BestTuples {
    /** The start of a tuple, with the reduced cost of its best completion. */
    private record Prefix(double cost, @Nullable Prefix before, int point) {}

    private static final Comparator<Prefix> BEST_FIRST = Comparator.comparingDouble(Prefix::cost);

    private final JunctionTree tree;
    private final Minima minima;
    private final int count;
    private final double ceiling;
    private final int[] tuple;

    /** For at most this many tuples, each with a reduced cost below a ceiling. */
    BestTuples(JunctionTree tree, Minima minima, int count, double ceiling) {
        this.tree = tree;
        this.minima = minima;
        this.count = count;
        this.ceiling = ceiling;
        tuple = new int[tree.order().length];
    }

    /** Gives each in turn, in an array that is then used again. */
    void forEach(Consumer<int[]> visitor) {
        List<Prefix> beam = minima.least() < ceiling ? List.of(new Prefix(minima.least(), null, 0)) : List.of();
        for (int at = 0; at < tuple.length; at++) {
            beam = extend(beam, at);
        }
        for (Prefix whole : beam) {
            unwind(whole, tuple.length, tree.order()[0]);
            visitor.accept(tuple);
        }
    }

    private List<Prefix> extend(List<Prefix> beam, int at) {
        int k = tree.order()[at];
        int[] separator = tree.separator(k);
        Map<Long, List<Prefix>> ranked = new HashMap<>();
        List<Prefix> next = new ArrayList<>();
        double most = ceiling;
        // Each prefix has a child as good as itself, so a full beam leaves no room for anything worse.
        double cut = beam.size() < count ? ceiling : beam.get(count - 1).cost;
        for (Prefix prefix : beam) {
            if (separator.length > 0) {
                unwind(prefix, at, separator[0]);
            }
            // The margin only shrinks from one prefix to the next, so a ranking serves the later ones too.
            double margin = Math.min(cut, most) - prefix.cost;
            for (Prefix choice : ranked.computeIfAbsent(tree.position(separator, tuple), position -> rank(k, margin))) {
                if (!(prefix.cost + choice.cost < most)) {
                    break;
                }
                next.add(new Prefix(prefix.cost + choice.cost, prefix, choice.point));
                if (next.size() >= 2L * count) {
                    keepBest(next);
                    most = next.get(count - 1).cost;
                }
            }
        }
        keepBest(next);
        return next;
    }

    /** Writes to the tuple the points of a prefix of this length, back to that of one marginal. */
    private void unwind(Prefix prefix, int length, int marginal) {
        Prefix rest = prefix;
        int at = length;
        do {
            tuple[tree.order()[--at]] = rest.point;
            rest = Objects.requireNonNull(rest.before);
        } while (tree.order()[at] != marginal);
    }

    /** The points of marginal k that add at most a margin to the best, given the tuple, each with what it adds. */
    private List<Prefix> rank(int k, double margin) {
        Cutoff.check();
        double[] costs = new double[tree.shape()[k]];
        minima.line(k, tuple, costs, new double[costs.length]);
        double least = Arrays.stream(costs).min().orElseThrow();
        return IntStream.range(0, costs.length).filter(j -> costs[j] - least <= margin)
                .mapToObj(j -> new Prefix(costs[j] - least, null, j)).sorted(BEST_FIRST).limit(count).toList();
    }

    /** Prefixes arrive in sorted runs, so merging them is faster than keeping a heap. */
    private void keepBest(List<Prefix> prefixes) {
        Cutoff.check();
        prefixes.sort(BEST_FIRST);
        prefixes.subList(Math.min(count, prefixes.size()), prefixes.size()).clear();
    }
}
