package dev.greenkhorn.internal.geometry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Graphs are written as their edges, so "01 12" is a chain. Maxima are checked against every tuple. */
class CostTreeTest {
    private static final int[] SHAPE = {4, 5, 3, 6, 2};

    @ParameterizedTest
    @CsvSource({"01 12 23 34, -1", "30 31 32 34, -1", "03 14, -1", "01 12 23 34 40, 4", "01 12 20 23 34, 2",
        "01 12 20 13 34 41, 1"})
    void holdsTheSmallestMarginalThatBreaksEveryCycleAndFindsTheMaxima(String edges, int held) {
        PairCosts cost = cost(edges, SHAPE);
        CostTree tree = CostTree.of(cost).orElseThrow();
        assertThat(tree.held()).isEqualTo(held);
        assertThat(tree.order()).containsExactlyInAnyOrder(IntStream.range(0, 5).filter(k -> k != held).toArray());
        for (int at = 1; at < tree.order().length; at++) {
            assertThat(Arrays.copyOf(tree.order(), at)).contains(tree.parents()[tree.order()[at]]);
        }

        Random random = new Random(2);
        double[][] terms = Arrays.stream(SHAPE).mapToObj(n -> random.doubles(n).toArray()).toArray(double[][]::new);
        int root = tree.order()[0];
        double[][] best = new double[tree.cases()][SHAPE[root]];
        Arrays.stream(best).forEach(row -> Arrays.fill(row, Double.NEGATIVE_INFINITY));
        double highest = Double.NEGATIVE_INFINITY;
        double lowest = Double.POSITIVE_INFINITY;
        int[] index = new int[SHAPE.length];
        do {
            double value = IntStream.range(0, 5).mapToDouble(k -> terms[k][index[k]]).sum() - 1.5 * cost.at(index);
            double[] row = best[held < 0 ? 0 : index[held]];
            row[index[root]] = Math.max(row[index[root]], value);
            highest = Math.max(highest, cost.at(index));
            lowest = Math.min(lowest, cost.at(index));
        } while (Tuples.next(index, SHAPE));
        assertThat(tree.largest(1)).isCloseTo(highest, within(1e-13));
        assertThat(tree.largest(-1)).isCloseTo(-lowest, within(1e-13));
        for (int point = 0; point < best.length; point++) {
            assertThat(tree.bestBelow(point, terms, 1.5)[root]).containsExactly(best[point], within(1e-13));
        }
    }

    @Test
    void findsNoTreeInACliqueAPairOrATensor() {
        assertThat(CostTree.of(cost("01 02 03 12 13 23", 3, 3, 3, 3))).isEmpty();
        assertThat(CostTree.of(cost("01", 3, 3))).isEmpty();
        assertThat(CostTree.of(DenseCost.of(CostTensor.of(new int[] {2, 2, 2}, new double[8]), false))).isEmpty();
    }

    @Test
    void isWorthwhileOnlyIfItVisitsFarFewerEntries() {
        assertThat(CostTree.ifWorthwhile(cost("01 12", 10, 20, 30)).orElseThrow().entries(Cost::entries))
                .isEqualTo(10 * 20 + 20 * 30);
        assertThat(CostTree.ifWorthwhile(cost("01 12", 2, 20, 2))).isEmpty();
        assertThat(CostTree.ifWorthwhile(cost("01 12 20", 30, 30, 30))).isEmpty();
    }

    /** The edges' weights alternate in sign. */
    private static PairCosts cost(String edges, int... shape) {
        Random random = new Random(1);
        double[][] weights = new double[shape.length][shape.length];
        double weight = 1;
        for (String edge : edges.split(" ")) {
            weights[edge.charAt(0) - '0'][edge.charAt(1) - '0'] = weight;
            weights[edge.charAt(1) - '0'][edge.charAt(0) - '0'] = weight;
            weight *= -0.8;
        }
        return new PairCosts(Arrays.stream(shape).mapToObj(n -> new double[][] {random.doubles(n).toArray()})
                .toArray(double[][][]::new), weights, new SquaredEuclidean());
    }
}
