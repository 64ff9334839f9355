package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Named.named;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.engine.contract.Operand;
import dev.greenkhorn.internal.engine.contract.Operation;
import dev.greenkhorn.internal.engine.contract.View;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.reference.ReferenceProvider;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What every implementation of the contract primitive must do. The expected values are the oracle's. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class ContractionContract {
    private static final double NONE = Double.NEGATIVE_INFINITY;

    /** Opens the contractor for a layout whose one edge is this pair, and closes it after the test. */
    abstract void with(Layout layout, Instance pair, Consumer<Contractor> test);

    static Stream<Arguments> cases() {
        return Stream.<Named<Instance>>of(
                named("one point", pair(1, 1, 1, Metric.SQEUCLIDEAN, 1, 0)),
                named("a line", pair(70, 53, 1, Metric.SQEUCLIDEAN, 1, 0)),
                named("a plane", pair(33, 64, 2, Metric.EUCLIDEAN, 0.5, 0)),
                named("far apart", pair(40, 17, 2, Metric.SQEUCLIDEAN, 1, 30)),
                named("repelling", pair(19, 35, 5, Metric.CITYBLOCK, -0.4, 0)),
                named("no edge", pair(9, 12, 2, Metric.COULOMB, 0, 0)),
                named("forbidden pairs", pair(21, 21, 1, Metric.COULOMB, 1, 0)),
                named("all forbidden", pair(1, 1, 1, Metric.COULOMB, 1, 0)))
                .flatMap(pair -> DoubleStream.of(1, 2e-3, 3e-4, 1e-9).mapToObj(eta -> arguments(pair, eta)));
    }

    /** Clouds of equal size have the same points, but for the offset. */
    static Instance pair(int first, int second, int dimension, Metric metric, double weight, double offset) {
        double[][][] clouds = {matrix(new Random(first), dimension, first, 0, 1),
            matrix(new Random(second), dimension, second, offset, offset + 1)};
        return new Instance(new PairCosts(clouds, new double[][] {{0, weight}, {weight, 0}}, GroundCost.of(metric)),
                new double[][] {new Random(1).doubles(first, 0.1, 1).toArray(),
                    new Random(2).doubles(second, 0.1, 1).toArray()});
    }

    private static double[][] matrix(Random random, int rows, int columns, double least, double most) {
        return Stream.generate(() -> random.doubles(columns, least, most).toArray()).limit(rows)
                .toArray(double[][]::new);
    }

    /** Tables 0 and 2 are on side 0 of the edge, and table 1 is on side 1. */
    static Layout layout(Instance pair, int rows) {
        int[] shape = pair.shape();
        return new Layout(rows, new int[] {shape[0], shape[1], shape[0]}, List.of(new Layout.Edge(pair.cost(),
                new double[][] {pair.logWeights(0), pair.logWeights(1)}, pair.cost().entries())));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void productsAndTheirSumsAreTheOracles(Instance pair, double eta) {
        compareProducts(pair, 7, eta);
    }

    /** It is run at two values of η, so that anything stored at the first must be made again. */
    void compareProducts(Instance pair, int rows, double eta) {
        compare(pair, rows, exponents(pair, eta), (contractor, random) -> Stream.of(3 * eta, eta)
                .flatMapToDouble(each -> thereAndBack(contractor, pair.shape(), rows, each, random)).toArray());
    }

    private static DoubleStream thereAndBack(Contractor contractor, int[] shape, int rows, double eta, Random random) {
        double[][] start = matrix(random, rows, shape[0], -1 / eta, 1 / eta);
        Arrays.fill(start[0], NONE);
        Arrays.fill(start[1], 1, shape[0], NONE);
        Arrays.fill(start[2], 0);
        Arrays.setAll(start[3], k -> k % 3 == 0 ? NONE : start[3][k]);
        double[] rowTerms = random.doubles(rows, -1 / eta, 1 / eta).toArray();
        Operand first = new Operand(new int[] {0}, new double[rows], random.doubles(shape[0]).toArray());
        Operand there = new Operand(new int[] {1}, rowTerms, random.doubles(shape[1], -1 / eta, 0).toArray());
        Operand both = new Operand(new int[] {0, 2}, rowTerms, random.doubles(shape[0]).toArray());
        double[][] forth = new double[rows][shape[1]];
        double[][] back = new double[rows][shape[0]];
        double[][] sums = {new double[rows], new double[shape[0]], new double[shape[1]]};
        Arrays.fill(sums[2], NONE);
        contractor.run(rows, List.of(new Operation.Write(start, 0), new Operation.Contract(first, 0, 1, eta, 1)));
        contractor.run(rows, List.of(new Operation.Contract(there, 0, 0, eta, 2), new Operation.Read(there, forth),
                new Operation.Read(both, back), new Operation.SumRows(both, sums[0]),
                new Operation.SumColumns(both, sums[1]), new Operation.SumColumns(there, sums[2])));
        return Stream.of(forth, back, sums).flatMap(Arrays::stream).flatMapToDouble(Arrays::stream);
    }

    @ParameterizedTest
    @MethodSource("cases")
    void costsAreTheOracles(Instance pair, double eta) {
        compareCosts(pair, 5, Math.max(eta, 1e-5));
    }

    /** The second operand cancels the product, so that each point of side 1 has a mass of its weight at any η. */
    void compareCosts(Instance pair, int rows, double eta) {
        int[] shape = pair.shape();
        compare(pair, rows, exponents(pair, eta), (contractor, random) -> {
            Operand first = new Operand(new int[] {0}, random.doubles(rows).toArray(), new double[shape[0]]);
            Operand second = new Operand(new int[] {1}, new double[rows], new double[shape[1]]);
            double[][] product = new double[rows][shape[1]];
            contractor.run(rows, List.of(new Operation.Write(matrix(random, rows, shape[0], -1 / eta, 0), 0),
                    new Operation.Contract(first, 0, 1, eta, 1), new Operation.Read(second, product)));
            Arrays.stream(product).forEach(row -> Arrays.setAll(row, j -> row[j] == NONE ? 0 : -row[j]));
            double[] costs = new double[rows];
            Operation add = new Operation.SumCosts(first, second, 0, eta, costs);
            contractor.run(rows, List.of(new Operation.Write(product, 1), add, add));
            // It is the logarithm of a mass that is as inexact as the exponents.
            return Arrays.stream(costs).flatMap(cost -> DoubleStream.of(Math.signum(cost), Math.log(Math.abs(cost))))
                    .toArray();
        });
    }

    /** The sums of many equal terms lie at every depth below the row's largest term, across the edge of underflow. */
    @Test
    void noDepthLosesDigits() {
        int size = 120;
        double[][][] clouds = {{new double[size]}, {new double[size]}};
        Arrays.setAll(clouds[0][0], k -> k == 0 ? 0 : 1000);
        Arrays.setAll(clouds[1][0], j -> j == 0 ? 0 : 1000 - 1.5 * j);
        double[] ones = DoubleStream.generate(() -> 1).limit(size).toArray();
        Instance pair = new Instance(new PairCosts(clouds, new double[][] {{0, 1}, {1, 0}},
                GroundCost.of(Metric.CITYBLOCK)), new double[][] {ones, ones});
        int rows = 12;
        compare(pair, rows, 1000, (contractor, random) -> {
            double[][] values = new double[rows][size];
            for (int i = 0; i < rows; i++) {
                Arrays.fill(values[i], 1, size, -540.0 - 21 * i);
            }
            contractor.run(rows, List.of(new Operation.Write(values, 0),
                    new Operation.Contract(new Operand(new int[] {0}, new double[rows], new double[size]), 0, 1, 1, 1),
                    new Operation.Read(new Operand(new int[] {1}, new double[rows], new double[size]), values)));
            return Arrays.stream(values).flatMapToDouble(Arrays::stream).toArray();
        });
    }

    static Stream<Arguments> batches() {
        return Stream.of(new int[] {1, 1, 1, 1}, new int[] {3, 1, 9, 7}, new int[] {2, 13, 20, 18},
                new int[] {1, 35, 5, 6}, new int[] {5, 6, 3, 1})
                .flatMap(sizes -> DoubleStream.of(1, 3e-4).mapToObj(eta -> arguments(sizes, eta)));
    }

    /**
     * Marginals b, i, k and j have these sizes. Tables 0 to 2 are over (k; b, i), (j, b; k) and (k; i), and the product
     * is over (b, i; j). Table 4 is over (b, i; k), and 5 is its contraction by an edge.
     */
    @ParameterizedTest
    @MethodSource("batches")
    void productsOfViewsAreTheOracles(int[] sizes, double eta) {
        int batches = sizes[0];
        int each = sizes[1];
        int depth = sizes[2];
        int width = sizes[3];
        int rows = batches * each;
        Instance pair = pair(depth, width, 1, Metric.SQEUCLIDEAN, 1, 0);
        int[] heights = {depth, width * batches, depth, rows, rows, rows};
        int[] columns = {rows, depth, each, width, depth, width};
        Layout layout = new Layout(Math.max(rows, Math.max(depth, width * batches)), heights, columns,
                layout(pair, rows).edges(), List.of(new Layout.Shape(rows, depth), new Layout.Shape(rows, width),
                        new Layout.Shape(batches * width, depth), new Layout.Shape(width, rows)));
        compare(layout, pair, 1 / eta, (contractor, random) -> {
            for (int table : new int[] {0, 1, 2, 4}) {
                double[][] values = matrix(random, heights[table], columns[table], -1 / eta, 1 / eta);
                Arrays.stream(values).forEach(row -> Arrays.setAll(row, j -> random.nextInt(6) == 0 ? NONE : row[j]));
                contractor.run(heights[table], List.of(new Operation.Write(values, table)));
            }
            View.Steps down = steps(depth, k -> k, k -> 0);
            Operand left = new Operand(new int[] {4}, List.of(new View(0, steps(rows, i -> 0, i -> i), down),
                    new View(2, steps(rows, i -> 0, i -> i % each), down)), random.doubles(rows).toArray(),
                    random.doubles(depth).toArray());
            Operand right = new Operand(new int[0], List.of(new View(1, steps(batches * width,
                    l -> l % width * batches + l / width, l -> 0), steps(depth, k -> 0, k -> k))),
                    random.doubles(batches * width).toArray(), random.doubles(depth).toArray());
            double[][] product = new double[rows][width];
            contractor.run(rows, List.of(new Operation.Multiply(left, right, each, 3),
                    new Operation.Contract(left, 0, 1, eta, 5),
                    new Operation.Read(new Operand(new int[] {3}, new double[rows], new double[width]), product)));
            Operand turned = new Operand(new int[0], List.of(new View(5, steps(width, j -> 0, j -> j),
                    steps(rows, i -> i, i -> 0))), random.doubles(width).toArray(), random.doubles(rows).toArray());
            double[][] read = new double[width][rows];
            double[][] sums = {new double[width], new double[rows]};
            contractor.run(width, List.of(new Operation.Read(turned, read), new Operation.SumRows(turned, sums[0]),
                    new Operation.SumColumns(turned, sums[1])));
            return Stream.of(product, read, sums).flatMap(Arrays::stream).flatMapToDouble(Arrays::stream).toArray();
        });
    }

    private static View.Steps steps(int count, IntUnaryOperator rows, IntUnaryOperator columns) {
        return new View.Steps(IntStream.range(0, count).map(rows).toArray(),
                IntStream.range(0, count).map(columns).toArray());
    }

    /** The size of the exponents, from one of the costs. */
    private static double exponents(Instance pair, double eta) {
        double cost = Math.abs(pair.cost().at(new int[] {0, pair.shape()[1] - 1}));
        return 1 + (1 + (Double.isFinite(cost) ? cost : 0)) / eta;
    }

    /** The results may differ by the rounding of numbers of their own size, or of the given size. */
    private void compare(Instance pair, int rows, double size, BiFunction<Contractor, Random, double[]> work) {
        compare(layout(pair, rows), pair, size, work);
    }

    private void compare(Layout layout, Instance pair, double size, BiFunction<Contractor, Random, double[]> work) {
        try (Engine engine = new ReferenceProvider().open(0, pair, 1);
                Contractor oracle = engine.contractor(layout).orElseThrow()) {
            double[] expected = work.apply(oracle, new Random(7));
            with(layout, pair, contractor -> {
                double[] found = work.apply(contractor, new Random(7));
                for (int at = 0; at < expected.length; at++) {
                    assertThat(expected[at]).isNotNaN();
                    double slack = expected[at] == NONE ? 0 : 1e-13 * (size + Math.abs(expected[at]));
                    assertThat(found[at]).as("result %d", at).isCloseTo(expected[at], within(slack));
                }
            });
        }
    }
}
