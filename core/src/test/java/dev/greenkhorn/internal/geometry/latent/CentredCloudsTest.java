package dev.greenkhorn.internal.geometry.latent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.ground.Euclidean;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class CentredCloudsTest {
    @Test
    void theCostIsThatOfTheCentredPointsPlusTheirOffsets() {
        int[] shape = {3, 4, 2, 3};
        double[][][] points = Clouds.cube(1, 3, shape);
        Arrays.setAll(points[2][1], j -> points[2][1][j] + 50);
        PairCosts cost = Clouds.cost(points, 0.1, 0.7, 3, 1.3);
        CentredClouds clouds = CentredClouds.of(cost).orElseThrow();
        assertThat(clouds.coordinate(2, 1, 0)).isBetween(-1.0, 1.0);
        int[] index = new int[4];
        do {
            double sum = 0;
            for (int k = 0; k < 4; k++) {
                sum += clouds.offset(k, index[k]);
                for (int l = 0; l < k; l++) {
                    for (int d = 0; d < 3; d++) {
                        double gap = clouds.coordinate(k, d, index[k]) - clouds.coordinate(l, d, index[l]);
                        sum += clouds.lambda(k) * clouds.lambda(l) * gap * gap;
                    }
                }
            }
            assertThat(sum).isCloseTo(cost.at(index), withinPercentage(1e-12));
        } while (Tuples.next(index, shape));
    }

    /** Their medians lie in different clusters. Offsets of 10⁸ that cancel would leave the near pairs few digits. */
    @Test
    void cloudsThatOverlapAreNotMovedApart() {
        double[][][] points = {{{0, 1, 2, 1e4}}, {{0.5, 1e4 + 1, 1e4 + 2}}, {{1.5, 2.5, 1e4}}};
        CentredClouds clouds = CentredClouds.of(Clouds.cost(points)).orElseThrow();
        for (int k = 0; k < 3; k++) {
            assertThat(clouds.offset(k, 0)).isZero();
        }
    }

    @Test
    void anyTriangleOfPositiveWeightsFactorises() {
        double[][] edges = {{0, 2, 0.3}, {2, 0, 7}, {0.3, 7, 0}};
        CentredClouds clouds = CentredClouds.of(
                new PairCosts(Clouds.cube(1, 2, 2, 2, 2), edges, new SquaredEuclidean())).orElseThrow();
        assertThat(clouds.lambda(1) * clouds.lambda(2)).isCloseTo(7, withinPercentage(1e-12));
    }

    @Test
    void otherCostsAreNotTaken() {
        double[][] pair = {{0, 1}, {1, 0}};
        assertThat(CentredClouds.of(Clouds.cost(Clouds.cube(1, 4, 2, 2)))).as("four dimensions").isEmpty();
        assertThat(CentredClouds.of(new PairCosts(Clouds.cube(1, 2, 2, 2), pair, new Euclidean()))).isEmpty();
        for (double weight : new double[] {0, -1, 1 + 1e-12}) {
            double[][] edges = {{0, 1, 1, 1}, {1, 0, 1, 1}, {1, 1, 0, weight}, {1, 1, weight, 0}};
            assertThat(CentredClouds.of(new PairCosts(Clouds.cube(1, 2, 2, 2, 2, 2), edges, new SquaredEuclidean())))
                    .as("an edge of weight %s", weight).isEmpty();
        }
    }
}
