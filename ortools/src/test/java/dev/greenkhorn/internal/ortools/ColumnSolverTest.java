package dev.greenkhorn.internal.ortools;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Options;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import dev.greenkhorn.internal.problem.InfeasibleException;
import dev.greenkhorn.internal.solver.columns.CloudOracle;
import dev.greenkhorn.internal.solver.columns.PricingOracle;
import dev.greenkhorn.internal.solver.exact.ExactOutcome;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Column generation over GLOP, against ojAlgo's simplex on the whole linear program, and against duality. */
class ColumnSolverTest {
    private static final double FORBIDDEN = Double.POSITIVE_INFINITY;

    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("greenkhorn.exactSeeds", 12));
    }

    /** Three or four marginals, with weights that are multiples of 1/64, so that their totals are equal. */
    private static double[][] weights(SplittableRandom random) {
        return IntStream.range(0, random.nextInt(3, 5)).mapToObj(k -> {
            double[] side = new double[random.nextInt(1, 6)];
            IntStream.range(0, 64).forEach(unit -> side[unit < side.length ? unit : random.nextInt(side.length)]++);
            return Arrays.stream(side).map(units -> units / 64).toArray();
        }).toArray(double[][]::new);
    }

    private static ToDoubleFunction<int[]> table(DoubleSupplier entry) {
        Map<String, Double> entries = new HashMap<>();
        return tuple -> entries.computeIfAbsent(Arrays.toString(tuple), key -> entry.getAsDouble());
    }

    private static PairCosts clouds(double[][] weights, int dimension, DoubleSupplier coordinate) {
        int m = weights.length;
        double[][][] points = Arrays.stream(weights).map(side -> IntStream.range(0, dimension)
                .mapToObj(d -> Arrays.stream(side).map(j -> coordinate.getAsDouble()).toArray())
                .toArray(double[][]::new)).toArray(double[][][]::new);
        return complete(points, m);
    }

    private static PairCosts complete(double[][][] points, int m) {
        return new PairCosts(points, IntStream.range(0, m).mapToObj(k -> IntStream.range(0, m)
                .mapToDouble(l -> k == l ? 0 : 1).toArray()).toArray(double[][]::new), new SquaredEuclidean());
    }

    private static ExactOutcome proved(SmallProblem problem, PricingOracle oracle) {
        ExactOutcome found = problem.solve(oracle, Options.defaults());
        assertThat(found.outcome().stop()).as("from %s to %s", found.lowerBound(), found.upperBound())
                .isEqualTo(Stop.CONVERGED);
        problem.assertCertifies(found);
        return found;
    }

    private static void assertFinds(SmallProblem problem, PricingOracle oracle, double optimum, double unit) {
        ExactOutcome found = proved(problem, oracle);
        assertThat(found.lowerBound()).isCloseTo(optimum, within(1e-9 * unit));
        assertThat(found.upperBound()).isCloseTo(optimum, within(1e-9 * unit));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void findsTheOptimumOfATableAtAnyScale(int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[][] weights = weights(random);
        ToDoubleFunction<int[]> cost = table(seed % 2 == 0 ? random::nextGaussian : () -> random.nextInt(3));
        double optimum = new SmallProblem(weights, cost).optimum().orElseThrow();

        for (double[] scales : new double[][] {{1, 1}, {1e-150, 1e100}, {1e150, 1e-100}}) {
            SmallProblem scaled = new SmallProblem(Arrays.stream(weights)
                    .map(side -> Arrays.stream(side).map(a -> a * scales[1]).toArray()).toArray(double[][]::new),
                    tuple -> scales[0] * cost.applyAsDouble(tuple));
            assertFinds(scaled, scaled, optimum * scales[0] * scales[1], scales[0] * scales[1]);
        }
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void avoidsForbiddenTuplesAndHugeCostsOrProvesThatNoPlanDoes(int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        ToDoubleFunction<int[]> cost = table(() -> random.nextDouble() < 0.65 ? FORBIDDEN : random.nextDouble());
        SmallProblem problem = new SmallProblem(weights(random), cost);
        SmallProblem huge = new SmallProblem(problem.weights, tuple -> Math.min(1e12, cost.applyAsDouble(tuple)));
        OptionalDouble optimum = problem.optimum();

        if (optimum.isPresent()) {
            assertFinds(problem, problem, optimum.getAsDouble(), 1);
            assertFinds(huge, huge, optimum.getAsDouble(), 1);
        } else {
            assertThatThrownBy(() -> problem.solve(problem, Options.defaults()))
                    .isInstanceOf(InfeasibleException.class);
            assertThat(proved(huge, huge).lowerBound()).isGreaterThan(1e8);
        }
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void findsTheOptimumOfClouds(int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[][] weights = weights(random);
        PairCosts cost = clouds(weights, 1 + seed % 3, seed % 2 == 0 ? random::nextGaussian : () -> random.nextInt(3));
        SmallProblem problem = new SmallProblem(weights, cost::at);

        assertFinds(problem, CloudOracle.of(cost).orElseThrow(), problem.optimum().orElseThrow(), 1);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void givesEveryPointItsWeightHoweverLight(int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[][] weights = IntStream.range(0, 3).mapToObj(k -> {
            double[] side = random.doubles(12).map(share -> Math.pow(1e-20, share)).toArray();
            double total = Arrays.stream(side).sum();
            return Arrays.stream(side).map(a -> a / total).toArray();
        }).toArray(double[][]::new);
        PairCosts cost = clouds(weights, 2, random::nextGaussian);

        ExactOutcome found = proved(new SmallProblem(weights, cost::at), CloudOracle.of(cost).orElseThrow());

        assertThat(found.lowerBound()).isCloseTo(found.upperBound(), within(1e-9 * found.upperBound()));
        assertThat(Arrays.stream(found.outcome().logRatios()).flatMapToDouble(Arrays::stream).min().orElseThrow())
                .isGreaterThan(-1e-6);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void provesThatShuffledCopiesOfACloudCostNothing(int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int n = 3 + seed % 20;
        double[][] cloud = {random.doubles(n).toArray(), random.doubles(n).toArray()};
        double[][] weights = new double[3][n];
        Arrays.stream(weights).forEach(side -> Arrays.fill(side, 1.0 / n));
        PairCosts cost = complete(IntStream.range(0, 3).mapToObj(k -> Arrays.stream(cloud)
                .map(axis -> IntStream.range(0, n).mapToDouble(j -> axis[(j + k * (seed % 3)) % n]).toArray())
                .toArray(double[][]::new)).toArray(double[][][]::new), 3);

        assertFinds(new SmallProblem(weights, cost::at), CloudOracle.of(cost).orElseThrow(), 0, 1e-3);
    }

    /** The optimum joins equal indices, and is 10⁻¹⁶ of a typical cost. */
    @Test
    void provesAnOptimumThatIsFarBelowMostCosts() {
        SplittableRandom random = new SplittableRandom(2);
        double[][] weights = new double[3][50];
        Arrays.stream(weights).forEach(side -> Arrays.fill(side, 0.02));
        PairCosts cost = complete(IntStream.range(0, 3).mapToObj(k -> new double[][] {
            IntStream.range(0, 50).mapToDouble(j -> j % 7 + 1e-7 * random.nextDouble()).toArray(),
            IntStream.range(0, 50).map(j -> j / 7).asDoubleStream().toArray()}).toArray(double[][][]::new), 3);
        double optimum = IntStream.range(0, 50).mapToDouble(j -> 0.02 * cost.at(new int[] {j, j, j})).sum();

        ExactOutcome found = proved(new SmallProblem(weights, cost::at), CloudOracle.of(cost).orElseThrow());

        assertThat(found.upperBound()).isCloseTo(optimum, within(1e-14 * optimum));
        // The oracle moves the clouds, which rounds coordinates of about 5 by 10⁻⁸ of the distances that matter here.
        assertThat(found.lowerBound()).isBetween(optimum * (1 - 1e-7), found.upperBound());
    }

    /** These have enough points for the entropic start. */
    @Test
    void theBoundsHoldWheneverItStops() {
        SplittableRandom random = new SplittableRandom(1);
        double[][] weights = new double[3][50];
        Arrays.stream(weights).forEach(side -> Arrays.fill(side, 0.02));
        PairCosts cost = clouds(weights, 2, random::nextGaussian);
        SmallProblem problem = new SmallProblem(weights, cost::at);
        PricingOracle oracle = CloudOracle.of(cost).orElseThrow();
        ExactOutcome whole = proved(problem, oracle);

        for (long steps : new long[] {0, 1, 20, whole.outcome().iterations() - 1}) {
            ExactOutcome cut = problem.solve(oracle, Options.defaults().withMaxIterations(steps));
            assertThat(cut.outcome().stop()).isEqualTo(Stop.ITERATION_LIMIT);
            assertThat(cut.lowerBound()).isFinite().isLessThanOrEqualTo(whole.upperBound());
            assertThat(cut.upperBound()).isFinite().isGreaterThanOrEqualTo(whole.lowerBound());
            problem.assertCertifies(cut);
        }
    }

    /** Only equal indices may meet, so the weights must agree. */
    @Test
    void mayMissWeightsThatForbiddenTuplesRuleOutOnlyWithinTheTolerance() {
        double[][] weights = {{0.25, 0.75}, {0.25, 0.75}, {0.25 + 1e-8, 0.75 - 1e-8}};
        SmallProblem problem = new SmallProblem(weights, t -> t[0] == t[1] && t[1] == t[2] ? 1 + t[0] : FORBIDDEN);

        ExactOutcome found = problem.solve(problem, Options.defaults().withTolerance(1e-6));

        assertThat(found.outcome().stop()).isEqualTo(Stop.CONVERGED);
        assertThat(found.outcome().error()).isBetween(0.9e-8, 1e-6);
        assertThat(found.upperBound()).isCloseTo(1.75, within(1e-7));
        assertThatThrownBy(() -> problem.solve(problem, Options.defaults().withTolerance(1e-9)))
                .isInstanceOf(InfeasibleException.class);
    }
}
