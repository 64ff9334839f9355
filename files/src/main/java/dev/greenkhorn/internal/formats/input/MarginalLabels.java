package dev.greenkhorn.internal.formats.input;

import dev.greenkhorn.Measure;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.Tokens;
import dev.greenkhorn.internal.formats.Warnings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The labels of each marginal of a problem. */
final class MarginalLabels {
    private final List<List<Labels>> marginals = new ArrayList<>();
    private int[] shape = {};
    private int weighted;

    List<Labels> of(int marginal) {
        return marginal < marginals.size() ? marginals.get(marginal) : List.of();
    }

    /** The points of a marginal that has labels. */
    int size(int marginal) {
        return shape[marginal];
    }

    /** Gives labels to a marginal that has none. */
    void adopt(int marginal, List<Labels> labels, int size) {
        while (marginals.size() <= marginal) {
            marginals.add(List.of());
        }
        marginals.set(marginal, labels);
        shape = Arrays.copyOf(shape, Math.max(shape.length, marginal + 1));
        shape[marginal] = size;
    }

    /** Starts a problem, with the shape of its cost if it has one. */
    void start(List<List<Labels>> labels, int... costShape) {
        marginals.clear();
        marginals.addAll(labels);
        shape = costShape.clone();
        weighted = 0;
    }

    /**
     * Takes the weights of the next axis. If they have its labels in another order, they are reordered.
     *
     * @param owner what messages call the cost or the points that have this axis
     */
    Measure match(Measure weights, List<Labels> labels, String owner, Consumer<String> notes,
            Warnings warnings) {
        int k = weighted++;
        if (labels.isEmpty() && of(k).stream().anyMatch(costs -> !costs.ordered())) {
            warnings.accept("it has no labels, so the weights are taken in the order in which the cost first names its"
                    + " points: " + Tokens.list(IntStream.range(0, shape[k]).mapToObj(of(k).get(0).texts()).toList()));
        }
        if (k >= shape.length || shape[k] != weights.size() || labels.isEmpty()) {
            return weights;
        } else if (of(k).isEmpty()) {
            adopt(k, labels, shape[k]);
            if (labels.size() == 1 && areShuffledRowNumbers(labels.get(0), shape[k])) {
                warnings.accept("its labels are row numbers in another order, but " + owner + " has none to match them"
                        + " to, so the weights are taken in the order of the file");
            }
            return weights;
        }
        boolean overlap = false;
        for (Labels own : labels) {
            Map<String, Integer> rows = new HashMap<>();
            IntStream.range(0, shape[k]).forEach(i -> rows.put(own.texts().apply(i), i));
            for (Labels costs : of(k)) {
                if (IntStream.range(0, shape[k]).allMatch(i -> own.texts().apply(i).equals(costs.texts().apply(i)))) {
                    return weights;
                }
                int[] order = IntStream.range(0, shape[k]).map(i -> rows.getOrDefault(costs.texts().apply(i), -1))
                        .filter(row -> row >= 0).distinct().toArray();
                if (order.length == shape[k]) {
                    double[] given = weights.weights();
                    notes.accept("; put in the order of " + owner + "'s labels");
                    return Measure.ofWeights(IntStream.of(order).mapToDouble(row -> given[row]).toArray());
                }
                overlap |= order.length > 0;
            }
        }
        warnings.accept((overlap ? "only some" : "none") + " of its labels are those of "
                + (shape.length > 1 ? "axis " + (k + 1) + " of " : "") + owner
                + ", so the weights are taken in the order of the file");
        return weights;
    }

    private static boolean areShuffledRowNumbers(Labels labels, int count) {
        List<String> texts = IntStream.range(0, count).mapToObj(labels.texts()).toList();
        int first = texts.contains("0") ? 0 : 1;
        List<String> numbers = IntStream.range(first, first + count).mapToObj(Integer::toString).toList();
        return !texts.equals(numbers) && Set.copyOf(texts).containsAll(numbers);
    }
}
