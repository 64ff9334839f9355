package dev.greenkhorn.internal.formats.input;

import dev.greenkhorn.Measure;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.Tokens;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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

    /** Starts a problem, with the shape of its cost if it has one. */
    void start(List<List<Labels>> labels, int... costShape) {
        marginals.clear();
        marginals.addAll(labels);
        shape = costShape.clone();
        weighted = 0;
    }

    /** Takes the weights of the cost's next axis. If they have its labels in another order, they are reordered. */
    Measure match(Measure weights, List<Labels> labels, Consumer<String> notes, Consumer<String> warnings) {
        int k = weighted++;
        if (labels.isEmpty() && of(k).stream().anyMatch(costs -> !costs.ordered())) {
            warnings.accept("it has no labels, so the weights are taken in the order in which the cost first names its"
                    + " points: " + Tokens.list(IntStream.range(0, shape[k]).mapToObj(of(k).get(0).texts()).toList()));
        }
        if (k >= shape.length || shape[k] != weights.size() || labels.isEmpty()) {
            return weights;
        } else if (of(k).isEmpty()) {
            while (marginals.size() <= k) {
                marginals.add(List.of());
            }
            marginals.set(k, labels);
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
                    notes.accept("; put in the order of the cost's labels");
                    return Measure.ofWeights(IntStream.of(order).mapToDouble(row -> given[row]).toArray());
                }
                overlap |= order.length > 0;
            }
        }
        warnings.accept((overlap ? "only some" : "none") + " of its labels are those of axis " + (k + 1)
                + " of the cost, so the weights are taken in the order of the file");
        return weights;
    }
}
