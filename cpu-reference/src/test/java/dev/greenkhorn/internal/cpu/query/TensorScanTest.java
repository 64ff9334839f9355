package dev.greenkhorn.internal.cpu.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.cpu.simd.AutoVectorOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.sparse.CheapestTuples;
import dev.greenkhorn.internal.engine.sparse.TupleSifter;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** All numbers are whole, so sums are exact and ties are many. */
class TensorScanTest {
    private static final int[] SHAPE = {7, 9, 4, 27, 31};

    private final Random random = new Random(1);

    @Test
    void findsTheCheapestTuplesOfATensor() {
        double[] values = random.ints(Arrays.stream(SHAPE).reduce(1, (a, b) -> a * b), 0, 500)
                .mapToDouble(c -> c < 100 ? Double.POSITIVE_INFINITY : c).toArray();
        Arrays.fill(values, 0, values.length / SHAPE[0], Double.POSITIVE_INFINITY);
        check(DenseCost.of(CostTensor.of(SHAPE, values), true));
    }

    @Test
    void findsTheCheapestTuplesOfClouds() {
        double[][] edges = new double[SHAPE.length][];
        Arrays.setAll(edges, k -> IntStream.range(0, SHAPE.length).mapToDouble(l -> Math.abs(k - l) % 3).toArray());
        check(new PairCosts(Arrays.stream(SHAPE).mapToObj(size -> new double[][] {whole(size), whole(size)})
                .toArray(double[][][]::new), edges, new SquaredEuclidean()));
    }

    private double[] whole(int size) {
        return random.ints(size, -9, 9).asDoubleStream().toArray();
    }

    private void check(Cost cost) {
        double[][] f = Arrays.stream(SHAPE).mapToObj(this::whole).toArray(double[][]::new);
        double[][] least = CheapestTuples.none(SHAPE).reduced();
        int[] index = new int[SHAPE.length];
        do {
            double reduced = reduced(cost, f, index);
            for (int k = 0; k < index.length; k++) {
                least[k][index[k]] = Math.min(least[k][index[k]], reduced);
            }
        } while (Tuples.next(index, SHAPE));
        CheapestTuples found = new TensorScan(cost, VectorOps.best(), 2).scan(f);
        assertThat(found.reduced()).isDeepEqualTo(least);
        assertThat(found.tuples()).isDeepEqualTo(new TensorScan(cost, new AutoVectorOps(), 1).scan(f).tuples());
        TupleSifter lines = new ReducedLines(ReducedLines.read(cost, 4, false, VectorOps.best()), f, VectorOps.best());
        assertThat(sifted(lines, least[4][5] + 40)).isNotEmpty()
                .isEqualTo(sifted(TupleSifter.byLines(cost, 4, f), least[4][5] + 40));
        for (int k = 0; k < SHAPE.length; k++) {
            for (int j = 0; j < SHAPE[k]; j++) {
                int[] tuple = found.tuples()[k][j];
                assertThat(tuple.length == 0 || tuple[k] != j ? Double.POSITIVE_INFINITY : reduced(cost, f, tuple))
                        .isEqualTo(least[k][j]);
            }
        }
    }

    private static Set<String> sifted(TupleSifter sifter, double ceiling) {
        Set<String> found = new HashSet<>();
        sifter.sift(5, (tuple, cost, reduced) -> {
            found.add(Arrays.toString(tuple) + " " + cost + " " + reduced);
            return ceiling;
        }, ceiling);
        return found;
    }

    private static double reduced(Cost cost, double[][] f, int[] tuple) {
        double reduced = cost.at(tuple);
        for (int k = 0; k < tuple.length; k++) {
            reduced -= f[k][tuple[k]];
        }
        return reduced;
    }
}
