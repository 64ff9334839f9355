package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.SparseCost;
import dev.greenkhorn.internal.geometry.SparseLayouts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Sparse problems, and their means and least entries by the definitions, an entry of the whole matrix at a time. */
final class SparseComparison {
    private SparseComparison() {}

    /** The first row and column are full, and about this share of the other pairs is allowed. */
    static Instance random(double share, int rows, int columns) {
        Random random = new Random(rows);
        return of(i -> i < columns || i % columns == 0 || random.nextDouble() < share ? Math.sin(i)
                : Double.POSITIVE_INFINITY, rows, columns);
    }

    /** The finite ones of these entries, by row-major position. */
    static Instance of(IntToDoubleFunction entry, int rows, int columns) {
        int[] all = IntStream.range(0, rows * columns).toArray();
        return Instances.weighted(new SparseCost(SparseLayouts.ofPairs(rows, columns,
                Arrays.stream(all).map(i -> i / columns).toArray(), Arrays.stream(all).map(i -> i % columns).toArray(),
                Arrays.stream(all).mapToDouble(entry).toArray()).entries(), columns));
    }

    /** Values are of this size. */
    static void compareMeans(Engine engine, Instance instance, double eta, int functions, double size) {
        int[] shape = instance.shape();
        Random random = new Random(functions);
        Iterate iterate = new Iterate(shape, eta);
        Arrays.stream(iterate.potentials).forEach(v -> Arrays.setAll(v, j -> random.nextGaussian()));
        for (int k : new int[] {0, 1}) {
            double[][] values = new double[functions][];
            Arrays.setAll(values, f -> random.doubles(shape[1 - k], -0.5, 1).map(v -> v * size).toArray());
            double[][] found = engine.sum(iterate, new Sum.Values(k, 1 - k, values)).orElseThrow();
            for (int line = 0; line < shape[k]; line++) {
                int i = line;
                double[] logs = IntStream.range(0, shape[1 - k]).mapToDouble(j -> iterate.potentials[1 - k][j]
                        + instance.logWeights(1 - k)[j] - instance.cost().at(pair(k, i, j)) / eta).toArray();
                double top = Arrays.stream(logs).max().orElseThrow();
                double total = Arrays.stream(logs).map(x -> Math.exp(x - top)).sum();
                double[] right = Arrays.stream(values).mapToDouble(v -> IntStream.range(0, v.length)
                        .mapToDouble(j -> Math.exp(logs[j] - top) / total * v[j]).sum()).toArray();
                if (top == Double.NEGATIVE_INFINITY) {
                    assertThat(found[i]).isEmpty();
                } else {
                    assertThat(found[i]).containsExactly(right, within(Comparison.tolerance(iterate) * size));
                }
            }
        }
    }

    static void compareScan(Engine engine, Instance instance, Scan scan) {
        int[] shape = instance.shape();
        Set<Integer> right = new TreeSet<>();
        for (int k : new int[] {0, 1}) {
            Comparator<int[]> order = Comparator.<int[]>comparingDouble(at -> key(instance, scan, at))
                    .thenComparingInt(at -> scan.tieOrder(k, at[k], at[1 - k]));
            IntStream.range(0, shape[k]).forEach(i -> IntStream.range(0, shape[1 - k]).mapToObj(j -> pair(k, i, j))
                    .filter(at -> key(instance, scan, at) < scan.ceiling()).sorted(order)
                    .limit(k == 0 ? scan.perRow() : scan.perColumn())
                    .forEach(at -> right.add(at[0] * shape[1] + at[1])));
        }
        EntryList list = engine.scan(scan).orElseThrow();
        List<Integer> found = new ArrayList<>();
        for (int i = 0; i < shape[0]; i++) {
            for (int e = list.starts()[i]; e < list.starts()[i + 1]; e++) {
                found.add(i * shape[1] + list.columns()[e]);
                assertThat(list.costs()[e]).isEqualTo(instance.cost().at(pair(0, i, list.columns()[e])));
            }
        }
        assertThat(found).isNotEmpty().isEqualTo(List.copyOf(right));
    }

    private static double key(Instance instance, Scan scan, int[] at) {
        return scan.key(at[0], at[1], instance.cost().at(at));
    }

    private static int[] pair(int k, int line, int partner) {
        return k == 0 ? new int[] {line, partner} : new int[] {partner, line};
    }
}
