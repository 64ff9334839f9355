package dev.greenkhorn.internal.geometry.latent;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The trapezoid rule, summed node by node, against exp(−C/η) itself. */
class LatentGridTest {
    static Stream<Arguments> marginalsAndDimensions() {
        return IntStream.rangeClosed(2, 6).boxed()
                .flatMap(m -> IntStream.rangeClosed(1, 3).mapToObj(d -> Arguments.of(m, d)));
    }

    @ParameterizedTest
    @MethodSource("marginalsAndDimensions")
    void theBoundHoldsForEveryEntryAndIsWithin100TimesTheWorstError(int m, int dimension) {
        int[] shape = IntStream.range(0, m).map(k -> m < 4 ? 4 : 2).toArray();
        PairCosts cost = Clouds.cost(Clouds.cube(m, dimension, shape), new Random(m).doubles(m, 0.3, 2).toArray());
        for (double error : new double[] {1e-2, 1e-6, 1e-10}) {
            LatentGrid grid = Clouds.grid(cost, 0.05 * m * m, error);
            assertThat(grid.errorBound()).isBetween(0.9 * error, error);
            assertThat(worstError(cost, grid)).isBetween(grid.errorBound() / 100, grid.errorBound());
        }
    }

    /** Gaps from none to many margins wide, so that stretches of nodes merge, nearly touch and lie far apart. */
    @Test
    void theBoundHoldsWhereverTheNodesHaveGaps() {
        for (int seed = 0; seed < 300; seed += 3) {
            double[][][] points = Clouds.cube(seed, 1, 6, 5);
            PairCosts cost = Clouds.cost(points);
            LatentGrid grid = Clouds.grid(cost, Math.pow(10, -2 - seed / 100.0), seed % 2 == 0 ? 1e-2 : 1e-7);
            assertThat(worstError(cost, grid)).as("seed %d", seed).isLessThanOrEqualTo(grid.errorBound());
        }
    }

    @Test
    void neitherAnOutlierNorDistanceSwellsTheGrid() {
        double[][][] points = Clouds.cube(1, 1, 50, 50);
        int plain = Clouds.grid(Clouds.cost(points), 0.01, 1e-8).size();
        Arrays.setAll(points[1][0], j -> points[1][0][j] + 1e4);
        assertThat(Clouds.grid(Clouds.cost(points), 0.01, 1e-8).size()).isEqualTo(plain);
        points[0][0][7] = -1e4;
        assertThat(Clouds.grid(Clouds.cost(points), 0.01, 1e-8).size()).isBetween(plain + 1, 2 * plain);
    }

    @Test
    void thereIsNoGridThatIsTooLargeOrTooFarOut() {
        assertThat(LatentGrid.of(CentredClouds.of(Clouds.cost(Clouds.cube(1, 3, 500, 500))).orElseThrow(), 1e-5, 1e-8))
                .isEmpty();
        double[][][] points = Clouds.cube(1, 1, 50, 50);
        points[0][0][7] = 1e12;
        assertThat(LatentGrid.of(CentredClouds.of(Clouds.cost(points)).orElseThrow(), 0.01, 1e-8)).isEmpty();
    }

    /** The largest |true/rule − 1| over the tuples. */
    private static double worstError(PairCosts cost, LatentGrid grid) {
        CentredClouds clouds = grid.clouds();
        double[][] nodes = IntStream.range(0, cost.dimension()).mapToObj(grid::coordinates).toArray(double[][]::new);
        int[] index = new int[cost.shape().length];
        double[] exponents = new double[grid.size()];
        double worst = 0;
        do {
            Arrays.fill(exponents, grid.logNodeWeight() + (cost.at(index)
                    - IntStream.range(0, index.length).mapToDouble(k -> clouds.offset(k, index[k])).sum())
                    / grid.eta());
            for (int k = 0; k < index.length; k++) {
                double sharpness = grid.sharpness(k);
                for (int d = 0; d < nodes.length; d++) {
                    double x = clouds.coordinate(k, d, index[k]);
                    for (int node = 0; node < exponents.length; node++) {
                        exponents[node] -= sharpness * (x - nodes[d][node]) * (x - nodes[d][node]);
                    }
                }
            }
            worst = Math.max(worst, Math.abs(1 / Arrays.stream(exponents).map(Math::exp).sum() - 1));
        } while (Tuples.next(index, cost.shape()));
        return worst;
    }
}
