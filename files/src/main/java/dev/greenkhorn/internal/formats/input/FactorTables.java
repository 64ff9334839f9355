package dev.greenkhorn.internal.formats.input;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Factor;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.Reading;
import dev.greenkhorn.internal.formats.Warnings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Makes a factor of a table that was read. Rows and columns that have labels are put in their marginals' order. */
final class FactorTables {
    private FactorTables() {}

    /** A marginal that has no labels yet takes those of the table. */
    static Factor of(Reading<CostTensor> reading, String file, int[] marginals, MarginalLabels known,
            Warnings warnings) {
        CostTensor table = reading.value().named(file);
        // This refuses a table that has other axes.
        Factor plain = Factor.of(table, marginals).named(file);
        int[] shape = table.shape();
        if (shape.length > 2) {
            return plain;
        }
        List<List<Labels>> labels = List.of(reading.rowLabels(), reading.columnLabels().orElse(List.of()));
        int[][] places = new int[2][];
        for (int axis = 0; axis < 2; axis++) {
            places[axis] = IntStream.range(0, shape[axis]).toArray();
            if (shape[axis] > 1 && !labels.get(axis).isEmpty()) {
                match(labels.get(axis), marginals[marginals.length == 1 ? 0 : axis], known, places[axis], warnings);
            }
        }
        boolean moved = IntStream.range(0, 2)
                .anyMatch(axis -> IntStream.range(0, shape[axis]).anyMatch(i -> places[axis][i] != i));
        return moved ? Factor.of(moved(table, places), marginals).named(file) : plain;
    }

    /** Sets the point of marginal k that each row is for, if the labels say. */
    static void match(List<Labels> own, int k, MarginalLabels known, int[] places, Warnings warnings) {
        if (known.of(k).isEmpty()) {
            known.adopt(k, own, places.length);
            return;
        } else if (known.size(k) != places.length) {
            // The problem refuses an axis of the wrong length.
            return;
        }
        for (Labels theirs : known.of(k)) {
            Map<String, Integer> points = new HashMap<>();
            IntStream.range(0, places.length).forEach(j -> points.put(theirs.texts().apply(j), j));
            for (Labels mine : own) {
                if (IntStream.of(places).allMatch(i -> mine.texts().apply(i).equals(theirs.texts().apply(i)))) {
                    return;
                }
                int[] found = IntStream.of(places).map(i -> points.getOrDefault(mine.texts().apply(i), -1))
                        .filter(j -> j >= 0).distinct().toArray();
                if (found.length == places.length) {
                    System.arraycopy(found, 0, places, 0, found.length);
                    return;
                }
            }
        }
        warnings.accept("its labels are not those of marginal " + (k + 1) + ", so it is taken in the order of the"
                + " file");
    }

    private static CostTensor moved(CostTensor table, int[][] places) {
        if (table.isSparse()) {
            List<Integer> rows = new ArrayList<>();
            List<Integer> columns = new ArrayList<>();
            List<Double> costs = new ArrayList<>();
            table.forEachStored((i, j, cost) -> {
                rows.add(places[0][i]);
                columns.add(places[1][j]);
                costs.add(cost);
            });
            return CostTensor.sparse(places[0].length, places[1].length, rows.stream().mapToInt(i -> i).toArray(),
                    columns.stream().mapToInt(j -> j).toArray(), costs.stream().mapToDouble(c -> c).toArray());
        }
        double[][] matrix = new double[places[0].length][places[1].length];
        for (int i = 0; i < matrix.length; i++) {
            for (int j = 0; j < matrix[i].length; j++) {
                table.read((long) i * matrix[i].length + j, 1, matrix[places[0][i]], places[1][j]);
            }
        }
        return CostTensor.of(matrix);
    }
}
