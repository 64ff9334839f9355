package dev.greenkhorn.internal.geometry;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpatialOrderTest {
    private static final int LEAF = SpatialOrder.LEAF;

    /** Halving a square of 32 × 32 points across its longer side four times leaves squares of 8 × 8. */
    @Test
    void cutsAShuffledSquareIntoSquareLeaves() {
        double[][] cloud = {IntStream.range(0, 1024).mapToDouble(p -> p / 32).toArray(),
            IntStream.range(0, 1024).mapToDouble(p -> p % 32).toArray()};
        int[] points = shuffled(1024);
        SpatialOrder.sort(cloud, points);
        assertThat(points).containsExactlyInAnyOrder(Tuples.range(1024));
        for (int from = 0; from < points.length; from += LEAF) {
            for (double[] axis : cloud) {
                assertThat(Arrays.stream(points, from, from + LEAF).mapToDouble(p -> axis[p]).distinct()).hasSize(8);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 64, 65, 128, 129, 1000})
    void putsTheLeavesOfALineInOrderAlongIt(int size) {
        double[][] cloud = {new double[size], IntStream.range(0, size).mapToDouble(p -> 1e-9 * p - 1).toArray()};
        int[] points = shuffled(size);
        SpatialOrder.sort(cloud, points);
        assertThat(points).containsExactlyInAnyOrder(Tuples.range(size));
        assertThat(IntStream.range(0, size)).allMatch(p -> points[p] / LEAF == p / LEAF);
    }

    @Test
    void keepsEveryPointOfASubsetThatCoincides() {
        int[] odd = IntStream.range(0, 300).map(p -> 2 * p + 1).toArray();
        int[] points = odd.clone();
        SpatialOrder.sort(new double[2][600], points);
        assertThat(points).containsExactlyInAnyOrder(odd);
    }

    private static int[] shuffled(int size) {
        List<Integer> points = IntStream.range(0, size).boxed().collect(Collectors.toList());
        Collections.shuffle(points, new Random(size));
        return points.stream().mapToInt(p -> p).toArray();
    }

    @Test
    void pointsOnALineAreSortedAndEqualOnesKeepTheirOrder() {
        int points = 20_001;
        double[][] line = {new Random(1).ints(points, 0, 5000).asDoubleStream().toArray()};
        int[][] orders = {Tuples.range(points), Tuples.range(points)};
        SpatialOrder.sortPair(new double[][][] {line, new double[2][points]}, orders, 5);
        assertThat(Arrays.stream(orders[0]).mapToDouble(j -> line[0][j]).toArray()).isSorted();
        assertThat(Arrays.stream(orders[0]).sorted().toArray()).isEqualTo(Tuples.range(points));
        assertThat(orders[1]).isEqualTo(Tuples.range(points));
    }
}
