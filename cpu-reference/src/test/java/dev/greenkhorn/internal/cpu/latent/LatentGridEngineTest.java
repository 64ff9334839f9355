package dev.greenkhorn.internal.cpu.latent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.cpu.simd.ScalarOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import dev.greenkhorn.internal.geometry.latent.CentredClouds;
import dev.greenkhorn.internal.geometry.latent.CloudCells;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import dev.greenkhorn.internal.reference.ReferenceProvider;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Each call of the engine against the same call of the oracle, from the same potentials. */
class LatentGridEngineTest {
    private static final double ERROR = 1e-8;

    private final Random random = new Random(1);

    /** How the points lie. Each starts as a cloud in the unit cube. */
    enum Layout {
        CUBE, APART, OUTLIER, CLUSTERS;

        /** What is added to the first coordinate of point j of marginal k. */
        double shift(int k, int j) {
            return switch (this) {
                case CUBE -> 0;
                case APART -> 30.0 * k;
                case OUTLIER -> k == 1 && j == 0 ? 60 : 0;
                case CLUSTERS -> (j == 0) == (k == 0) ? 1000 : 0;
            };
        }
    }

    static Stream<Arguments> cases() {
        return IntStream.rangeClosed(2, 6).boxed().flatMap(m -> IntStream.rangeClosed(1, 3).boxed()
                .flatMap(d -> Stream.of(Layout.CUBE, Layout.APART, Layout.OUTLIER)
                        .filter(layout -> d < 3 || layout.ordinal() == m % 3).map(l -> Arguments.of(m, d, l))));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void everyCallAgreesWithTheOracle(int m, int dimension, Layout layout) {
        Instance instance = instance(m, m < 4 ? 9 : 3, dimension, layout);
        compare(instance, grid(instance, 0.05 * m * m), m % 2 == 0 ? 300 : 1);
    }

    @ParameterizedTest
    @CsvSource({"2, 1, 2e-5", "4, 1, 2e-4", "2, 2, 2e-3", "3, 2, 3e-3"})
    void soDoesASmallEtaWithManyCellsAndPatches(int m, int dimension, double eta) {
        Instance instance = instance(m, m == 2 ? 24 : 8, dimension, Layout.CUBE);
        LatentGrid grid = grid(instance, eta);
        assertThat(grid.patches()).hasSizeGreaterThan(1);
        assertThat(new CloudCells(grid, 0).all()).hasSizeGreaterThan(1);
        compare(instance, grid, 500);
    }

    /** All the mass is on tuples within one cluster, so the result must not lose digits to the clusters' distance. */
    @ParameterizedTest
    @CsvSource({"2, 1", "4, 1", "3, 2"})
    void soDoClustersThatTheCloudsShare(int m, int dimension) {
        Instance instance = instance(m, 5, dimension, Layout.CLUSTERS);
        Iterate expected = new Iterate(instance.shape(), 0.01);
        Iterate found = new Iterate(expected);
        try (Engine oracle = new ReferenceProvider().open(0, instance, 1);
                Engine engine = CpuProvider.latent(instance, grid(instance, 0.01), VectorOps.best(), 1)) {
            double cost = oracle.evaluate(expected);
            // The cost is a difference of squares as large as a cluster, which here are about 100 times the cost.
            assertThat(engine.evaluate(found)).isCloseTo(cost, within(100 * ERROR * cost));
            assertWithin(ERROR, found.logRatios, expected.logRatios);
        }
    }

    @ParameterizedTest
    @CsvSource({"2, 1", "4, 2"})
    void theRoughGridAndAnotherEtaLeaveNoTraceInTheResult(int m, int dimension) {
        Instance instance = instance(m, 5, dimension, Layout.CUBE);
        try (Engine oracle = new ReferenceProvider().open(0, instance, 1);
                Engine engine = CpuProvider.latent(instance, grid(instance, 0.1), VectorOps.best(), 1)) {
            for (double eta : new double[] {0.9, 0.1}) {
                Iterate expected = new Iterate(instance.shape(), eta);
                Iterate found = new Iterate(expected);
                oracle.recompute(expected);
                found.single = true;
                engine.recompute(found);
                assertWithin(1e-3, found.logRatios, expected.logRatios);
                engine.evaluate(found);
                assertWithin(ERROR, found.logRatios, expected.logRatios);
            }
        }
    }

    /** The potentials start up to {@code range} from 0. */
    private void compare(Instance instance, LatentGrid grid, double range) {
        int last = instance.marginals() - 1;
        int[] batch = {0, 2};
        List<BiConsumer<Engine, Iterate>> calls = List.of(Engine::recompute,
                (engine, iterate) -> engine.project(iterate, last, batch, 2),
                (engine, iterate) -> engine.relax(iterate, 1, 0.7),
                (engine, iterate) -> engine.balance(iterate, 0),
                (engine, iterate) -> engine.recompute(iterate, last, batch, 2));
        for (VectorOps loops : List.of(new ScalarOps(), VectorOps.best())) {
            Iterate found = new Iterate(instance.shape(), grid.eta());
            Arrays.stream(found.potentials).forEach(v -> Arrays.setAll(v, j -> random.nextDouble(-range, range)));
            try (Engine oracle = new ReferenceProvider().open(0, instance, 1);
                    Engine engine = CpuProvider.latent(instance, grid, loops, 2)) {
                for (BiConsumer<Engine, Iterate> call : calls) {
                    Iterate expected = new Iterate(found);
                    oracle.recompute(expected);
                    call.accept(oracle, expected);
                    call.accept(engine, found);
                    assertWithin(engine.errorBound(), found.potentials, expected.potentials);
                    Iterate after = new Iterate(found);
                    oracle.recompute(after);
                    assertWithin(engine.errorBound(), found.logRatios, after.logRatios);
                }
                double cost = oracle.evaluate(new Iterate(found));
                assertThat(engine.evaluate(found)).isCloseTo(cost, within(10 * ERROR * cost));
            }
        }
    }

    private static void assertWithin(double error, double[][] found, double[][] expected) {
        for (int k = 0; k < expected.length; k++) {
            for (int j = 0; j < expected[k].length; j++) {
                assertThat(found[k][j]).as("marginal %d, point %d", k, j)
                        .isCloseTo(expected[k][j], within(error + 1e-14 * Math.abs(expected[k][j])));
            }
        }
    }

    private static LatentGrid grid(Instance instance, double eta) {
        return LatentGrid.of(CentredClouds.of(instance.cost()).orElseThrow(), eta, ERROR).orElseThrow();
    }

    /** With uneven weights, and edges whose weights are uneven products. */
    private Instance instance(int m, int size, int dimension, Layout layout) {
        double[] lambdas = random.doubles(m, 0.5, 1.5).toArray();
        double[][][] coordinates = new double[m][dimension][];
        double[][] weights = new double[m][];
        double[][] edges = new double[m][m];
        for (int marginal = 0; marginal < m; marginal++) {
            int k = marginal;
            Arrays.setAll(coordinates[k], d -> IntStream.range(0, size + k % 2)
                    .mapToDouble(j -> random.nextDouble() + (d == 0 ? layout.shift(k, j) : 0)).toArray());
            weights[k] = random.doubles(size + k % 2, 0.01, 2.0 / size).toArray();
            Arrays.setAll(edges[k], l -> l == k ? 0 : lambdas[k] * lambdas[l]);
        }
        return new Instance(new PairCosts(coordinates, edges, new SquaredEuclidean()), weights);
    }
}
