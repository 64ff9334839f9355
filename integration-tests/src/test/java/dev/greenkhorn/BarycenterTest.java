package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.BarycenterProblem.Kind;
import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.cost.CostTensor;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Barycenters against closed forms and the oracle. {@link PotAgreementTest} has POT's values. */
class BarycenterTest {
    private static final Options CPU = Options.defaults().withDevice(Device.CPU).withMaxIterations(20_000);
    private static final Options TIGHT = CPU.withTolerance(1e-10);
    private static final List<Measure> CLOUDS = Problems.measures(1, 2, 5, 6, 4);
    private static final Measure SUPPORT = Measure.uniform(Problems.points(new Random(2), 7, 2));
    private static final int SIDE = 24;

    /** Janati, Cuturi and Gramfort (2020), Theorems 1 and 3: the variance gains η/2, or nothing once debiased. */
    @Test
    void gaussiansOfOneVariance() {
        BarycenterProblem problem = BarycenterProblem.of(gaussian(0.35, 0.002), gaussian(0.55, 0.002))
                .withCoefficients(1, 3).withEta(0.004);
        assertThat(weights(problem, TIGHT)).containsExactly(gaussian(0.5, 0.004).weights(), within(1e-9));
        assertThat(weights(problem.withKind(Kind.DEBIASED), CPU.withTolerance(1e-8)))
                .containsExactly(gaussian(0.5, 0.002).weights(), within(1e-6));
    }

    @Test
    void theDebiasedBarycenterOfEqualMeasuresIsThatMeasure() {
        Measure cloud = CLOUDS.get(1);
        for (List<Measure> measures : List.of(List.of(cloud), List.of(cloud, cloud, cloud))) {
            assertThat(weights(BarycenterProblem.of(measures).withKind(Kind.DEBIASED).withEta(0.02), TIGHT))
                    .containsExactly(cloud.weights(), within(1e-8));
        }
    }

    /** Each plan is then the barycenter itself, which is exp(−Σ w_k·C_k/η) scaled to total 1. */
    @Test
    void singlePoints() {
        Barycenter barycenter = Greenkhorn.barycenter(BarycenterProblem.of(Measure.uniform(new double[][] {{0}}),
                Measure.uniform(new double[][] {{1}})).withCoefficients(3, 1).withEta(0.5), TIGHT);
        double near = 1 / (1 + Math.exp(-1));
        assertThat(barycenter.points()).isDeepEqualTo(new double[][] {{0}, {1}});
        assertThat(barycenter.weights()).containsExactly(new double[] {near, 1 - near}, within(1e-9));
        assertThat(barycenter.transportCost()).isCloseTo(0.25 * near + 0.75 * (1 - near), within(1e-9));
    }

    /** The oracle solves the dense tensor that is left once the centre is summed out. */
    @Test
    void theStarMatchesTheOracle() {
        double eta = 0.05;
        double[] coefficients = {0.2, 0.5, 0.3};
        double[][] kernels = IntStream.range(0, 5 * 6 * 4).mapToObj(e -> new int[] {e / 24, e / 4 % 6, e % 4})
                .map(tuple -> Arrays.stream(SUPPORT.points()).mapToDouble(z -> Math.exp(-IntStream.range(0, 3)
                        .mapToDouble(k -> coefficients[k] * square(z, CLOUDS.get(k).points()[tuple[k]])).sum() / eta))
                        .toArray()).toArray(double[][]::new);
        double[] sums = Arrays.stream(kernels).mapToDouble(kernel -> Arrays.stream(kernel).sum()).toArray();
        CostTensor cost = CostTensor.of(new int[] {5, 6, 4}, Arrays.stream(sums).map(s -> -eta * Math.log(s))
                .toArray());
        double[] plan = Greenkhorn.solve(Problem.of(cost, CLOUDS).withEta(eta),
                TIGHT.withDevice(Device.REFERENCE).withMethod(Method.GREEDY)).plan().toArray();
        double[] expected = IntStream.range(0, SUPPORT.size()).mapToDouble(j -> IntStream.range(0, plan.length)
                .mapToDouble(e -> plan[e] * kernels[e][j] / sums[e]).sum()).toArray();
        assertThat(weights(problem(CLOUDS, Kind.STAR).withCoefficients(coefficients), TIGHT))
                .containsExactly(expected, within(1e-8));
    }

    @ParameterizedTest
    @EnumSource(Kind.class)
    void autoAgreesWithPlainProjectionsOnTheOracle(Kind kind) {
        assertThat(weights(problem(CLOUDS, kind), TIGHT)).containsExactly(weights(problem(CLOUDS, kind),
                TIGHT.withDevice(Device.REFERENCE).withMethod(Method.CYCLIC)), within(1e-7));
    }

    @ParameterizedTest
    @EnumSource(Kind.class)
    void whatWeighsNothingChangesNothing(Kind kind) {
        double[][] points = Arrays.copyOf(CLOUDS.get(0).points(), 6);
        points[5] = new double[] {40, -7};
        Measure padded = Measure.of(points, Arrays.copyOf(CLOUDS.get(0).weights(), 6));
        assertThat(weights(problem(List.of(padded, CLOUDS.get(2), CLOUDS.get(1)), kind).withCoefficients(2, 0, 2),
                TIGHT)).containsExactly(weights(problem(CLOUDS.subList(0, 2), kind), TIGHT), within(1e-7));
    }

    @ParameterizedTest
    @EnumSource(Kind.class)
    void totalsAreKept(Kind kind) {
        Barycenter unit = Greenkhorn.barycenter(problem(CLOUDS, kind), TIGHT);
        for (double total : new double[] {1e-180, 250, 1e180}) {
            BarycenterProblem problem = problem(CLOUDS.stream().map(cloud -> Measure.of(cloud.points(),
                    Arrays.stream(cloud.weights()).map(w -> w * total).toArray())).toList(), kind);
            stopsShort(problem.withEta(1e-4), CPU.withMaxIterations(2), Stop.ITERATION_LIMIT, 2);
            Barycenter scaled = Greenkhorn.barycenter(problem, TIGHT);
            assertThat(scaled.converged()).isTrue();
            assertThat(Arrays.stream(scaled.weights()).map(w -> w / total).toArray())
                    .containsExactly(unit.weights(), within(1e-7));
            assertThat(scaled.transportCost() / total).isCloseTo(unit.transportCost(), within(1e-7));
        }
    }

    /** Half way between a square and its translate is the square; exp(−C/η) underflows over that distance. */
    @ParameterizedTest
    @EnumSource(Kind.class)
    void imagesWithAnEmptyBackgroundAtSmallEta(Kind kind) {
        BarycenterProblem problem = BarycenterProblem.of(block(1), block(17)).withKind(kind).withEta(5e-5);
        assertThat(weights(problem, CPU)).containsExactly(block(9).weights(), within(1e-5));
    }

    /** The debiased weights tend to 0 over the background, which plain projections approach only sublinearly. */
    @Test
    void aDebiasedImageConvergesAtLargeEta() {
        BarycenterProblem problem = BarycenterProblem.of(block(1), block(17)).withKind(Kind.DEBIASED).withEta(0.02);
        Options limited = CPU.withMaxIterations(2000);
        assertThat(Greenkhorn.barycenter(problem, limited).stop()).isEqualTo(Stop.CONVERGED);
        assertThat(Greenkhorn.barycenter(problem, limited.withMethod(Method.CYCLIC)).stop())
                .isEqualTo(Stop.ITERATION_LIMIT);
    }

    @ParameterizedTest
    @EnumSource(Kind.class)
    void aSolveThatStopsShortSaysSo(Kind kind) {
        BarycenterProblem problem = problem(CLOUDS, kind).withEta(1e-4);
        AtomicInteger steps = new AtomicInteger();
        stopsShort(problem, CPU.withMaxIterations(0), Stop.ITERATION_LIMIT, 0);
        stopsShort(problem, CPU.withMaxIterations(3), Stop.ITERATION_LIMIT, 3);
        stopsShort(problem, CPU.withListener(progress -> steps.incrementAndGet())
                .withCancellation(() -> steps.get() >= 2), Stop.CANCELLED, 2);
    }

    @ParameterizedTest
    @EnumSource(Kind.class)
    void aToleranceBelowRoundingEnds(Kind kind) {
        Barycenter barycenter = Greenkhorn.barycenter(problem(CLOUDS, kind), CPU.withTolerance(0));
        assertThat(barycenter.stop()).isEqualTo(barycenter.marginalError() == 0 ? Stop.CONVERGED : Stop.STALLED);
        assertThat(barycenter.marginalError()).isLessThan(1e-12);
    }

    @Test
    void badInputIsRefused() {
        BarycenterProblem problem = BarycenterProblem.of(CLOUDS);
        for (double[] bad : new double[][] {{1, 1}, {0, 0, 0}, {1, -1, 1}, {1, Double.NaN, 1}}) {
            assertThatThrownBy(() -> problem.withCoefficients(bad)).hasMessageContaining("coefficients");
        }
        assertThatThrownBy(() -> Greenkhorn.barycenter(problem, CPU.withMethod(Method.GREEDY)))
                .hasMessageContaining("not supported");
        Measure heavy = Measure.of(new double[][] {{0, 0}}, new double[] {2});
        assertThatThrownBy(() -> Greenkhorn.barycenter(BarycenterProblem.of(CLOUDS.get(0), heavy), CPU))
                .isInstanceOf(InvalidProblemException.class).hasMessageContaining("normalize");
    }

    private static void stopsShort(BarycenterProblem problem, Options options, Stop stop, long steps) {
        Barycenter barycenter = Greenkhorn.barycenter(problem, options);
        assertThat(barycenter.stop()).isEqualTo(stop);
        assertThat(barycenter.iterations()).isEqualTo(steps);
        assertThat(barycenter.marginalError()).isFinite().isGreaterThan(options.tolerance());
        assertThat(barycenter.transportCost()).isFinite();
        assertThat(Arrays.stream(barycenter.weights())).allMatch(w -> w >= 0 && Double.isFinite(w));
    }

    private static BarycenterProblem problem(List<Measure> measures, Kind kind) {
        return BarycenterProblem.of(measures).withSupport(SUPPORT).withKind(kind).withEta(0.05);
    }

    private static double[] weights(BarycenterProblem problem, Options options) {
        Barycenter barycenter = Greenkhorn.barycenter(problem, options);
        assertThat(barycenter.stop()).isEqualTo(Stop.CONVERGED);
        return barycenter.weights();
    }

    private static double square(double[] x, double[] y) {
        return Math.pow(x[0] - y[0], 2) + Math.pow(x[1] - y[1], 2);
    }

    private static Measure gaussian(double mean, double variance) {
        return grid(j -> Math.exp(-Math.pow(j / 100.0 - mean, 2) / (2 * variance)), 101);
    }

    private static Measure block(int corner) {
        return grid(j -> Math.min(j / SIDE, j % SIDE) >= corner && Math.max(j / SIDE, j % SIDE) < corner + 6 ? 1 : 0,
                SIDE, SIDE);
    }

    private static Measure grid(IntToDoubleFunction density, int... shape) {
        double[] values = IntStream.range(0, Arrays.stream(shape).reduce(1, (a, b) -> a * b)).mapToDouble(density)
                .toArray();
        double total = Arrays.stream(values).sum();
        return Measure.grid(shape, Arrays.stream(values).map(value -> value / total).toArray());
    }
}
