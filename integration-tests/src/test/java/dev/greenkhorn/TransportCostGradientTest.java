package dev.greenkhorn;

import static dev.greenkhorn.GradientTest.assertSlope;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Metric;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Implicit differentiation where the cost or the plan is unusual. {@link GradientTest} has the ordinary cases. */
class TransportCostGradientTest {
    private static final Options TIGHT = Options.defaults().withTolerance(1e-13);
    private static final double FIXED = Double.POSITIVE_INFINITY;

    private static Solution solve(Problem problem) {
        return Greenkhorn.solve(problem, TIGHT);
    }

    private static double[][] moved(double[][] from, double t, double[][] along) {
        return IntStream.range(0, from.length).mapToObj(i -> IntStream.range(0, from[i].length)
                .mapToDouble(d -> from[i][d] + t * along[i][d]).toArray()).toArray(double[][]::new);
    }

    private static double dot(double[][] a, double[][] b) {
        return IntStream.range(0, a.length)
                .mapToDouble(i -> IntStream.range(0, a[i].length).mapToDouble(d -> a[i][d] * b[i][d]).sum()).sum();
    }

    private static CostTensor sparse(double[][] costs) {
        int size = costs[0].length;
        int[] kept = IntStream.range(0, costs.length * size).filter(e -> costs[e / size][e % size] < FIXED).toArray();
        return CostTensor.sparse(costs.length, size, Arrays.stream(kept).map(e -> e / size).toArray(),
                Arrays.stream(kept).map(e -> e % size).toArray(),
                Arrays.stream(kept).mapToDouble(e -> costs[e / size][e % size]).toArray());
    }

    @ParameterizedTest
    @ValueSource(doubles = {FIXED, 0.7})
    void inAMatrixWithForbiddenPairsAndAnEmptyRow(double rho) {
        double[][] costs = Problems.points(new Random(1), 5, 4);
        costs[0][1] = FIXED;
        costs[3][2] = FIXED;
        double[][] along = Problems.points(new Random(2), 5, 4);
        for (Function<double[][], CostTensor> kind : List.<Function<double[][], CostTensor>>of(CostTensor::of,
                TransportCostGradientTest::sparse)) {
            DoubleFunction<Solution> at = t -> solve(Problem.of(kind.apply(moved(costs, t, along)),
                    Measure.ofWeights(new double[] {0.2, 0.3, 0, 0.4, 0.1}),
                    Measure.ofWeights(new double[] {0.4, 0.1, 0.2, 0.3})).withEta(0.1).withUnbalanced(rho));
            assertSlope(dot(at.apply(0).transportCostGradient().costs(), along), t -> at.apply(t).transportCost());
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {FIXED, 0.7})
    void inAWeightOfZero(double rho) {
        double[][] x = Problems.points(new Random(1), 4, 2);
        Measure other = Problems.measures(2, 2, 6).get(0);
        DoubleFunction<Solution> at = t -> solve(Problem.of(Measure.of(x, new double[] {0.5 - t, t, 0.2, 0.3}), other)
                .withEta(0.1).withUnbalanced(rho));
        double[] gradient = at.apply(0).transportCostGradient().weights(0);
        double step = 1e-7;
        assertThat(gradient[1] - gradient[0])
                .isCloseTo((at.apply(step).transportCost() - at.apply(0).transportCost()) / step, within(1e-5));
    }

    @ParameterizedTest
    @EnumSource(value = Metric.class, names = {"SQEUCLIDEAN", "EUCLIDEAN"})
    void whereThePlanFallsIntoUnconnectedParts(Metric metric) {
        double[][] x = Problems.points(new Random(1), 8, 2);
        double[][] y = Problems.points(new Random(2), 8, 2);
        IntStream.range(0, 4).forEach(i -> x[i][0] += 1000);
        IntStream.range(0, 4).forEach(j -> y[j][0] += 1000);
        checkPoints(x, y, p -> p.withMetric(metric).withEta(0.05));
    }

    /** Unequal totals under a large ρ make potentials so large that their rounding passes the tolerance. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void aToleranceBelowRoundingDoesNoHarm(int seed) {
        double[][] x = Problems.points(new Random(seed), 18, 3);
        double[] heavy = new Random(seed).doubles(18, 0, 400).toArray();
        DoubleFunction<Solution> at = t -> solve(Problem.of(
                Measure.of(x, Arrays.stream(heavy).map(weight -> weight * (1 + t)).toArray()),
                Problems.measures(seed + 9, 3, 28).get(0)).withEta(5e-4).withUnbalanced(100));
        double[] gradient = at.apply(0).transportCostGradient().weights(0);
        double difference = (at.apply(1e-3).transportCost() - at.apply(-1e-3).transportCost()) / 2e-3;
        assertThat(IntStream.range(0, 18).mapToDouble(i -> gradient[i] * heavy[i]).sum())
                .isCloseTo(difference, within(1e-5 * difference));
    }

    @Test
    void onGridsOfPoints() {
        double[][] grid = IntStream.range(0, 144).mapToObj(e -> new double[] {e / 12 / 12.0, e % 12 / 12.0})
                .toArray(double[][]::new);
        checkPoints(grid, Arrays.stream(grid).map(p -> new double[] {2 * p[0], p[1] + 3}).toArray(double[][]::new),
                p -> p.withEta(0.1));
    }

    private static void checkPoints(double[][] x, double[][] y, Function<Problem, Problem> settings) {
        double[][] along = Problems.points(new Random(3), x.length, 2);
        DoubleFunction<Solution> at = t -> Greenkhorn.solve(settings.apply(Problem.of(
                Measure.uniform(moved(x, t, along)), Measure.uniform(y))), TIGHT.withTolerance(1e-12));
        assertSlope(dot(at.apply(0).transportCostGradient().points(0), along), t -> at.apply(t).transportCost());
    }

    /** Moving a cloud leaves the plan as it is, so the gradients add up to twice the difference of the means. */
    @Test
    void onALatentGrid() {
        double[][] x = Problems.points(new Random(1), 3000, 1);
        double[][] y = Arrays.stream(x).map(p -> new double[] {p[0] * p[0]}).toArray(double[][]::new);
        Problem problem = Problem.of(Measure.uniform(x), Measure.uniform(y)).withEta(0.02);
        Solution solution = Greenkhorn.solve(problem);
        assertThat(solution.engine()).contains("latent");
        assertThat(Arrays.stream(solution.transportCostGradient().points(0)).mapToDouble(g -> g[0]).sum()).isCloseTo(
                2 * Arrays.stream(x).mapToDouble(p -> p[0] - p[0] * p[0]).average().orElseThrow(), within(1e-5));
    }

    @Test
    void ofADivergenceInItsMatrix() {
        double[][] costs = Problems.points(new Random(1), 3, 3);
        double[][] along = Problems.points(new Random(2), 3, 3);
        DoubleFunction<Divergence> at = t -> Greenkhorn.divergence(Problem.of(CostTensor.of(moved(costs, t, along)),
                Measure.ofWeights(new double[] {0.2, 0.3, 0.5}), Measure.uniform(3)).withEta(0.2), TIGHT);
        assertSlope(dot(at.apply(0).costGradient(), along), t -> at.apply(t).value());
    }

    @Test
    void threeMarginalsAreRefused() {
        assertThatThrownBy(solve(Problem.of(Problems.measures(1, 2, 3, 3, 3)))::transportCostGradient)
                .isInstanceOf(InvalidProblemException.class).hasMessageContaining("more than two marginals");
    }
}
