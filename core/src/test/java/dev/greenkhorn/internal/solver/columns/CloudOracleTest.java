package dev.greenkhorn.internal.solver.columns;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import dev.greenkhorn.internal.solver.columns.TupleList.Column;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CloudOracleTest {
    private static PairCosts cost(double[][][] points, double[] lambdas) {
        int m = points.length;
        return new PairCosts(points, IntStream.range(0, m).mapToObj(k -> IntStream.range(0, m)
                .mapToDouble(l -> k == l ? 0 : lambdas[k] * lambdas[l]).toArray()).toArray(double[][]::new),
                new SquaredEuclidean());
    }

    /** The clouds are scattered, on a grid with repeats, or far apart. */
    @Test
    void findsTheLeastReducedCostOfAllTuples() {
        for (int seed = 0; seed < 90; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            int[] shape = random.ints(random.nextInt(3, 6), 1, 9).toArray();
            int dimension = 1 + seed % 3;
            int kind = seed / 3 % 3;
            double[][][] points = new double[shape.length][][];
            Arrays.setAll(points, k -> IntStream.range(0, dimension).mapToObj(d -> random.doubles(shape[k], 0, 3)
                    .map(x -> kind == 0 ? x : kind == 1 ? Math.floor(x) : x + 100 * k).toArray())
                    .toArray(double[][]::new));
            PairCosts cost = cost(points, random.ints(shape.length, 1, 4).asDoubleStream().toArray());
            double spread = seed % 2 * 20;
            double[][] potentials = Arrays.stream(shape)
                    .mapToObj(n -> random.doubles(n).map(f -> spread * f).toArray()).toArray(double[][]::new);
            double least = Double.POSITIVE_INFINITY;
            double most = 0;
            int[] tuple = new int[shape.length];
            do {
                least = Math.min(least, new Column(tuple, cost.at(tuple)).reduced(potentials));
                most = Math.max(most, cost.at(tuple));
            } while (Tuples.next(tuple, shape));

            PricingOracle oracle = CloudOracle.of(cost).orElseThrow();
            Prices prices = oracle.price(potentials);

            assertThat(prices.least()[0]).isCloseTo(least, within(1e-14 * (most + spread)));
            assertThat(prices.tuples().stream().mapToDouble(t -> new Column(t, cost.at(t)).reduced(potentials)).min()
                    .orElseThrow()).isCloseTo(least, within(1e-14 * (most + spread)));
            assertThat(oracle.largestCost()).isGreaterThanOrEqualTo(most * (1 - 1e-14));
        }
    }

    /** Each cloud has points on two circles round the origin, and the potentials tie all 8³⁰ tuples there. */
    @Test
    void endsWhereVeryManyTuplesAreTied() {
        int m = 30;
        double[][] ring = {{1, 0, -1, 0, 1, 1, -1, -1}, {0, 1, 0, -1, 1, -1, 1, -1}};
        double[][][] points = new double[m][][];
        Arrays.fill(points, ring);
        double[] lambdas = new double[m];
        Arrays.fill(lambdas, 1);
        double[][] potentials = new double[m][];
        Arrays.fill(potentials, new double[] {m, m, m, m, 2 * m, 2 * m, 2 * m, 2 * m});

        Prices prices = CloudOracle.of(cost(points, lambdas)).orElseThrow().price(potentials);

        // A tuple's reduced cost is −‖Σ x‖², which is least when all take one corner.
        assertThat(prices.least()[0]).isCloseTo(-2 * m * m, within(1e-10));
    }
}
