package dev.greenkhorn.internal.formats.input;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.Reading;
import dev.greenkhorn.internal.formats.Tokens;
import dev.greenkhorn.internal.formats.Warnings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A list of pairs cannot name a point that has no pair. Its file of weights can, and the cost then gains the point. */
final class UnpairedPoints {
    private UnpairedPoints() {}

    /** The cost, with a last row or column of forbidden pairs for each such point. Their labels are added too. */
    static CostTensor addTo(CostTensor cost, MarginalLabels labels, List<Reading<Measure>> weights, Warnings warnings) {
        int[] shape = cost.shape();
        if (weights.size() != 2 || labels.of(0).stream().noneMatch(Labels::fromPairs)) {
            return cost;
        }
        List<List<Labels>> sides = new ArrayList<>();
        for (int k = 0; k < 2; k++) {
            Labels side = labels.of(k).get(0);
            List<String> names = withUnpaired(texts(side, shape[k]), weights.get(k));
            if (names.size() > shape[k]) {
                warnings.accept(cost.name() + ": it has no pair for "
                        + Tokens.list(names.subList(shape[k], names.size())) + ", so no mass can move there or away");
            }
            shape[k] = names.size();
            sides.add(List.of(new Labels(side.name(), names::get, side.ordered(), true)));
        }
        labels.start(sides, shape);
        return Arrays.equals(shape, cost.shape()) ? cost : widened(cost, shape);
    }

    /** The paired names, and then the others of a column of labels that has them all and repeats none. */
    private static List<String> withUnpaired(List<String> paired, Reading<Measure> weights) {
        int size = weights.value().size();
        for (Labels column : weights.columnLabels().orElse(weights.rowLabels())) {
            List<String> all = Stream.concat(paired.stream(), texts(column, size).stream()).distinct().toList();
            if (all.size() == size && Set.copyOf(texts(column, size)).size() == size) {
                return all;
            }
        }
        return paired;
    }

    private static List<String> texts(Labels column, int count) {
        return IntStream.range(0, count).mapToObj(column.texts()).toList();
    }

    private static CostTensor widened(CostTensor cost, int[] shape) {
        int count = (int) cost.storedEntries();
        int[] rows = new int[count];
        int[] columns = new int[count];
        double[] costs = new double[count];
        if (cost.isSparse()) {
            int[] next = {0};
            cost.forEachStored((row, column, value) -> {
                rows[next[0]] = row;
                columns[next[0]] = column;
                costs[next[0]++] = value;
            });
        } else {
            int width = cost.shape()[1];
            Arrays.setAll(rows, e -> e / width);
            Arrays.setAll(columns, e -> e % width);
            cost.read(0, count, costs, 0);
        }
        return CostTensor.sparse(shape[0], shape[1], rows, columns, costs).named(cost.name());
    }
}
