package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.cost.PointCost;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.SparseCost;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The CPU's sum and scan against the oracle's, on costs of several tiles, with ties and at extremes. */
class PrimitivesTest {
    private static final int ROWS = 53;
    private static final int COLUMNS = 290;
    private static final List<Subject> SUBJECTS = List.of(Subject.scalar(), Subject.autoVector(), Subject.vector());

    static Stream<Named<Instance>> costs() {
        Random random = new Random(1);
        List<Named<Instance>> all = new ArrayList<>();
        for (PointCost cost : List.of(PointCost.of(Metric.SQEUCLIDEAN), PointCost.of(Metric.EUCLIDEAN),
                PointCost.of(Metric.CITYBLOCK), PointCost.of(Metric.CHEBYSHEV).withPower(2),
                PointCost.of(Metric.COULOMB), PointCost.of(Metric.SQEUCLIDEAN).withPower(0.7), PointCost.minkowski(1.3),
                PointCost.minkowski(2000))) {
            all.add(named(cost + " in 5-D", clouds(cost, 1.5, 5, ROWS, COLUMNS, random::nextDouble)));
        }
        for (Metric metric : List.of(Metric.SQEUCLIDEAN, Metric.EUCLIDEAN)) {
            all.add(named(metric + " in 30-D",
                    clouds(PointCost.of(metric), 0.3, 30, ROWS, COLUMNS, random::nextDouble)));
        }
        all.add(named("repelling", clouds(PointCost.of(Metric.EUCLIDEAN), -1, 2, ROWS, COLUMNS, random::nextDouble)));
        double[] costs = random.doubles(ROWS * COLUMNS).map(c -> c > 0.3 ? Double.POSITIVE_INFINITY : c).toArray();
        Arrays.fill(costs, COLUMNS, 2 * COLUMNS, Double.POSITIVE_INFINITY);
        Cost matrix = DenseCost.of(CostTensor.of(new int[] {ROWS, COLUMNS}, costs), true);
        all.add(named("matrix", weighted(matrix)));
        all.add(named("sparse", weighted(new SparseCost(new CostScan(matrix, 1)
                .least(new double[ROWS], new double[COLUMNS], COLUMNS, 0, Double.POSITIVE_INFINITY), COLUMNS))));
        return all.stream();
    }

    /** On a lattice points coincide, costs tie, and so do the coordinates of a Chebyshev distance. */
    static Stream<Named<Instance>> lattices() {
        Random random = new Random(2);
        return Stream.of(Metric.SQEUCLIDEAN, Metric.EUCLIDEAN, Metric.CITYBLOCK, Metric.CHEBYSHEV, Metric.COULOMB)
                .map(metric -> named(metric + " on a lattice",
                        clouds(PointCost.of(metric), 1, 3, ROWS, COLUMNS, () -> random.nextInt(3))));
    }

    private static Instance clouds(PointCost cost, double weight, int dimension, int rows, int columns,
            DoubleSupplier coordinate) {
        double[][][] clouds = {new double[dimension][rows], new double[dimension][columns]};
        Arrays.stream(clouds).flatMap(Arrays::stream)
                .forEach(axis -> Arrays.setAll(axis, j -> coordinate.getAsDouble()));
        return weighted(new PairCosts(clouds, new double[][] {{0, weight}, {weight, 0}}, GroundCost.of(cost)));
    }

    private static Instance weighted(Cost cost) {
        return new Instance(cost, Arrays.stream(cost.shape())
                .mapToObj(size -> new Random(size).doubles(size, 0.1, 1).toArray()).toArray(double[][]::new));
    }

    @ParameterizedTest
    @MethodSource({"costs", "lattices"})
    void sumsOfFewAndManyFunctionsAreTheOracles(Instance instance) {
        Primitives.assertSums(SUBJECTS, instance, 0.1, 2);
        Primitives.assertSums(SUBJECTS, instance, 1e-4, 19);
    }

    @Test
    void noEtaIsTooSmallForASum() {
        Instance instance = clouds(PointCost.of(Metric.EUCLIDEAN), 1, 2, ROWS, COLUMNS, new Random(3)::nextDouble);
        Primitives.assertSums(SUBJECTS, instance, 1e-200, 9);
    }

    @ParameterizedTest
    @MethodSource("costs")
    void scansAreTheOracles(Instance instance) {
        Primitives.assertScans(SUBJECTS, instance, 1);
    }

    @ParameterizedTest
    @MethodSource("lattices")
    void tiesFallAsTheOracles(Instance instance) {
        Primitives.assertScans(SUBJECTS, instance, ties(instance));
    }

    /** The first cost is scanned by tiles that are skipped, and the second by rows that threads share. */
    @Test
    void largeScansBreakTiesAlike() {
        Random random = new Random(4);
        for (int rows : new int[] {1000, 400}) {
            Instance instance = clouds(PointCost.of(Metric.SQEUCLIDEAN), 1, 2, rows, 1003, () -> random.nextInt(25));
            Primitives.assertScans(List.of(Subject.vector()), instance, ties(instance));
        }
    }

    private static List<Scan> ties(Instance instance) {
        return Arrays.stream(Ranking.Plain.values()).map(ranking -> new Scan(new double[instance.shape()[0]],
                new double[instance.shape()[1]], 3, 2, 2, ranking)).toList();
    }

    /** A forbidden entry must add nothing, though the vector exponential clamps it to 2⁻⁹⁰⁰ and not to 0. */
    @Test
    void hugeValuesNeitherOverflowNorLeakThroughForbiddenPairs() {
        double no = Double.POSITIVE_INFINITY;
        CostTensor costs = CostTensor.of(new double[][] {{0, no, no}, {no, 0, 0}});
        Instance instance = new Instance(DenseCost.of(costs, true),
                new double[][] {{1, 1}, {1, 1, 1}});
        for (int functions : new int[] {1, 9}) {
            double[][] values = new double[functions][];
            Arrays.fill(values, new double[] {0, 0x1p1023, 0x1p1023});
            try (Engine engine = CpuProvider.vector(instance, 1)) {
                double[][] means =
                        engine.sum(new Iterate(instance.shape(), 1), new Sum.Values(0, 1, values)).orElseThrow();
                assertThat(means[0]).containsOnly(0);
                assertThat(means[1]).containsOnly(0x1p1023);
            }
        }
    }
}
