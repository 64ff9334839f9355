package dev.greenkhorn.internal.engine.latent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.geometry.latent.Clouds;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Both sums against their definitions, with terms that lie far beyond the range of a double. */
class GaussTransformTest {
    private static final int POINTS = 40;

    @ParameterizedTest
    @CsvSource({"1, 0.1, 1", "1, 1e-4, 3000", "2, 0.1, 700", "2, 2e-3, 1", "2, 2e-3, 3000", "3, 0.3, 900"})
    void spreadsAndGathersAsDefined(int dimension, double eta, double range) {
        LatentGrid grid = Clouds.grid(Clouds.cost(Clouds.cube(3, dimension, POINTS, 30), 0.5, 2), eta, 1e-6);
        double[][] nodes = IntStream.range(0, dimension).mapToObj(grid::coordinates).toArray(double[][]::new);
        double[][] exponents = new double[POINTS][grid.size()];
        for (int j = 0; j < POINTS; j++) {
            for (int d = 0; d < dimension; d++) {
                for (int node = 0; node < grid.size(); node++) {
                    double gap = grid.clouds().coordinate(0, d, j) - nodes[d][node];
                    exponents[j][node] -= grid.sharpness(0) * gap * gap;
                }
            }
        }
        GaussTransform transform = new GaussTransform(grid, 0, new TermByTerm(), 2);
        Random random = new Random(1);
        double[] levels = random.doubles(POINTS, -range, range).toArray();
        double[] field = new double[grid.size()];
        transform.spread(levels, field);
        assertThat(field).containsExactly(IntStream.range(0, grid.size())
                .mapToDouble(node -> logSum(POINTS, j -> levels[j] + exponents[j][node])).toArray(), within(1e-10));

        double[] given = random.doubles(grid.size(), -range, range).toArray();
        double[] sums = new double[POINTS];
        transform.gather(given, grid.patches(), sums);
        assertThat(sums).containsExactly(IntStream.range(0, POINTS)
                .mapToDouble(j -> logSum(given.length, node -> given[node] + exponents[j][node])).toArray(),
                within(1e-10));
    }

    private static double logSum(int count, IntToDoubleFunction term) {
        double top = IntStream.range(0, count).mapToDouble(term).max().orElseThrow();
        return top + Math.log(IntStream.range(0, count).mapToDouble(i -> Math.exp(term.applyAsDouble(i) - top)).sum());
    }

    /** The power sums as their interface defines them. */
    private static final class TermByTerm implements PowerSums {
        private double[][] ratios = {};

        @Override
        public String name() {
            return "term by term";
        }

        @Override
        public void load(int k, double[][] given) {
            ratios = given;
        }

        @Override
        public void moments(int k, int from, int to, double[] weights, int[] box, double[] moments) {
            Arrays.fill(moments, 0);
            for (int p = from; p < to; p++) {
                for (int node = 0; node < box[0] * box[1] * box[2]; node++) {
                    moments[node] += weights[p] * monomial(p, node, box);
                }
            }
        }

        @Override
        public void evaluate(int k, int from, int to, double[] coefficients, int[] box, double[] values) {
            for (int p = from; p < to; p++) {
                values[p] = 0;
                for (int node = 0; node < box[0] * box[1] * box[2]; node++) {
                    values[p] += coefficients[node] * monomial(p, node, box);
                }
            }
        }

        private double monomial(int p, int node, int[] box) {
            int line = node / box[2];
            int plane = line / box[1];
            return Math.pow(ratios[0][p], plane) * Math.pow(ratios[1][p], line % box[1])
                    * Math.pow(ratios[2][p], node % box[2]);
        }

        @Override
        public void close() {
            // There is nothing to free.
        }
    }
}
