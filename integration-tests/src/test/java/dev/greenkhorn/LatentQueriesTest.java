package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the queries that use a latent grid to those that visit the tuples of the same plan. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LatentQueriesTest {
    private static final double TOLERANCE = 1e-8;
    private static final Options CPU = Options.defaults().withDevice(Device.CPU).withTolerance(TOLERANCE);
    private static final Graph TRIANGLE =
            Graph.of(List.of(new Graph.Edge(0, 1, 0.5), new Graph.Edge(0, 2, 1), new Graph.Edge(1, 2, 2)));

    /** Clouds in the plane that lie apart and differ in shape. Every 50th point has no weight. */
    private static Problem clouds(int marginals, int size) {
        Random random = new Random(marginals);
        return Problem.of(IntStream.range(0, marginals).mapToObj(k -> Measure.of(
                Stream.generate(() -> new double[] {0.3 * k + Math.pow(random.nextDouble(), 1 + k % 3),
                    5 + random.nextDouble()}).limit(size).toArray(double[][]::new),
                IntStream.range(0, size).mapToDouble(j -> j % 50 == 7 ? 0 : 0.5 + random.nextDouble()).toArray()))
                .toList()).normalized().withEta(0.05 * marginals);
    }

    static Stream<Named<Problem>> problems() {
        return Stream.of(Named.of("pair", clouds(2, 2100)),
                Named.of("unbalanced pair", clouds(2, 2100).withUnbalanced(1)),
                Named.of("triangle", clouds(3, 170).withGraph(TRIANGLE)),
                Named.of("four, one free", clouds(4, 48).withFree(2)),
                Named.of("chain", clouds(3, 2100).withGraph(Graph.chain())));
    }

    private static Solution onGrid(Problem problem, Options options) {
        Solution solution = Greenkhorn.solve(problem, options);
        assertThat(solution.engine()).contains("latent grid");
        assertThat(solution.converged()).isTrue();
        return solution;
    }

    /** The plan of the same potentials. No grid is chosen at so fine a tolerance. */
    private static Solution dense(Problem problem, Solution solution) {
        Solution dense = Greenkhorn.solve(problem,
                CPU.withTolerance(1e-13).withWarmStart(solution.potentials()).withMaxIterations(0));
        assertThat(dense.engine()).doesNotContain("latent grid");
        return dense;
    }

    private static double[] flat(double[][] rows) {
        return Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
    }

    private static void assertClose(double[] actual, double[] expected) {
        assertThat(actual).containsExactly(expected,
                within(TOLERANCE * Arrays.stream(expected).map(Math::abs).max().orElseThrow()));
    }

    @ParameterizedTest
    @MethodSource("problems")
    void queriesMatchTheDensePlan(Problem problem) {
        Solution grid = onGrid(problem, CPU);
        Solution dense = dense(problem, grid);
        int last = problem.marginals().size() - 1;
        int size = problem.marginals().get(0).size();
        double[] vector = new Random(1).doubles(size, -1, 2).toArray();
        double[][] points = new Random(2).doubles(size, -1, 2).mapToObj(x -> new double[] {x, 5 + x * x / 2})
                .toArray(double[][]::new);
        for (int l : new int[] {1, last}) {
            assertClose(grid.plan().apply(0, l, vector), dense.plan().apply(0, l, vector));
            assertClose(flat(grid.plan().barycentricMap(l, 0)), flat(dense.plan().barycentricMap(l, 0)));
            assertClose(flat(grid.plan().barycentricMap(0, l, points)),
                    flat(dense.plan().barycentricMap(0, l, points)));
            assertClose(flat(grid.pointGradient(l)), flat(dense.pointGradient(l)));
            assertClose(grid.weightGradient(l), dense.weightGradient(l));
            assertClose(grid.potentials().get(l), dense.potentials().get(l));
        }
    }

    @ParameterizedTest
    @MethodSource("problems")
    void samplesFollowTheDensePlan(Problem problem) {
        Solution grid = onGrid(problem, CPU);
        Solution dense = dense(problem, grid);
        int count = 100_000;
        int[][] tuples = grid.plan().sample(count, 3);
        assertThat(Arrays.deepEquals(tuples, grid.plan().sample(count, 3))).isTrue();
        for (int k = 1; k < problem.marginals().size(); k++) {
            int[] rows = cells(problem.marginals().get(k - 1));
            int[] columns = cells(problem.marginals().get(k));
            double[][] coupling = dense.plan().coupling(k - 1, k);
            double scale = count / dense.mass();
            double[] expected = new double[81];
            double[] seen = new double[81];
            for (int i = 0; i < rows.length; i++) {
                for (int j = 0; j < columns.length; j++) {
                    expected[9 * rows[i] + columns[j]] += scale * coupling[i][j];
                }
            }
            for (int[] tuple : tuples) {
                seen[9 * rows[tuple[k - 1]] + columns[tuple[k]]]++;
            }
            for (int cell = 0; cell < seen.length; cell++) {
                assertThat(seen[cell]).isCloseTo(expected[cell], within(5 * Math.sqrt(expected[cell]) + 2));
            }
        }
    }

    /** One of nine cells for each point. */
    private static int[] cells(Measure measure) {
        return Arrays.stream(measure.points()).mapToInt(x -> (int) (3 * x[0]) % 3 * 3 + (int) (3 * x[1]) % 3).toArray();
    }

    @Test
    void theDivergencesGradientsMatchTheDenseOnes() {
        Problem problem = clouds(2, 2100);
        Divergence grid = Greenkhorn.divergence(problem, CPU.withTolerance(1e-10));
        Divergence dense = Greenkhorn.divergence(problem, CPU.withTolerance(1e-12));
        assertThat(grid.solutions()).allMatch(solution -> solution.engine().contains("latent grid"));
        assertThat(dense.solutions()).noneMatch(solution -> solution.engine().contains("latent grid"));
        assertClose(flat(grid.pointGradient(1)), flat(dense.pointGradient(1)));
        assertClose(grid.weightGradient(1), dense.weightGradient(1));
    }

    @Test
    void aRoundedPlanHasNoErrorOfTheGrid() {
        Problem problem = clouds(2, 2100);
        double[] plan = onGrid(problem, CPU.withTolerance(1e-2)).plan().rounded().toArray();
        double[] weights = problem.marginals().get(0).weights();
        double total = Arrays.stream(weights).sum();
        for (int i = 0; i < 2100; i++) {
            assertThat(Arrays.stream(plan, 2100 * i, 2100 * (i + 1)).sum())
                    .isCloseTo(weights[i] / total, within(1e-15));
        }
    }

    @Test
    void theBarycenterIsTheBlurredLawOfTheTuplesMeans() {
        Problem problem = clouds(3, 9).withGraph(TRIANGLE);
        Plan plan = Greenkhorn.solve(problem, CPU.withDevice(Device.REFERENCE)).plan();
        PlanBarycenter barycenter = plan.barycenter();
        // The edge weights are the products of λ = 0.5, 1 and 2.
        double[] shares = {1 / 7.0, 2 / 7.0, 4 / 7.0};
        double variance = 0.15 / 2 / 3.5 / 3.5;
        assertClose(barycenter.coefficients(), shares);
        assertThat(barycenter.blur()).isCloseTo(Math.sqrt(variance), within(1e-15));
        double[][] nodes = barycenter.points();
        double[] expected = new double[nodes.length];
        for (Plan.Entry entry : plan.top(9 * 9 * 9)) {
            double[] mean = new double[2];
            Arrays.setAll(mean, d -> IntStream.range(0, 3)
                    .mapToDouble(k -> shares[k] * problem.marginals().get(k).points()[entry.index().get(k)][d]).sum());
            for (int s = 0; s < nodes.length; s++) {
                double squares = Math.pow(nodes[s][0] - mean[0], 2) + Math.pow(nodes[s][1] - mean[1], 2);
                expected[s] += entry.mass() * Math.exp(-squares / 2 / variance) * Math.pow(barycenter.spacing(), 2)
                        / (2 * Math.PI * variance);
            }
        }
        assertClose(barycenter.weights(), expected);
        assertThat(Arrays.stream(barycenter.weights()).sum()).isCloseTo(1, within(2 * TOLERANCE));
    }

    @Test
    void aCostWithoutAGridHasNoBarycenter() {
        Problem three = clouds(3, 5);
        for (Problem problem : List.of(three.withGraph(Graph.chain()), three.withMetric(Metric.EUCLIDEAN),
                three.withMetric(Metric.COSINE))) {
            assertThatThrownBy(Greenkhorn.solve(problem, CPU).plan()::barycenter)
                    .isInstanceOf(InvalidProblemException.class).hasMessageStartingWith("Plan.barycenter needs");
        }
    }

    @Test
    void tenMarginalsAreReadOrRefusedByName() {
        Problem problem = clouds(10, 200);
        Solution solution = onGrid(problem, CPU.withMethod(Method.GREEDY).withBatch(Batch.percent(100)));
        Plan plan = solution.plan();
        assertThatThrownBy(() -> plan.top(1)).hasMessageStartingWith("Plan.top is too large to finish");
        assertThatThrownBy(plan::rounded).hasMessageStartingWith("Plan.rounded is too large to finish");
        assertThat(solution.guarantee().costNorm().orElseThrow()).isGreaterThan(solution.transportCost());
        assertThat(solution.iterationBound().orElseThrow()).isGreaterThan(solution.iterations());
        double[] ones = new double[200];
        Arrays.fill(ones, 1);
        assertClose(plan.apply(3, 8, ones), solution.marginal(3));
        assertClose(Arrays.stream(plan.coupling(3, 8)).mapToDouble(row -> Arrays.stream(row).sum()).toArray(),
                solution.marginal(3));
        assertThat(Arrays.stream(plan.sample(100, 1)).mapToDouble(plan::at).min().orElseThrow()).isPositive();

        // One grid for all of these would be huge, so they are mapped in parts. Each must go where it goes alone.
        double[][] far =
                new Random(1).doubles(100, -300, 300).mapToObj(x -> new double[] {x, x}).toArray(double[][]::new);
        double[][] mapped = plan.barycentricMap(0, 1, far);
        for (int i : new int[] {0, 50, 99}) {
            assertClose(mapped[i], plan.barycentricMap(0, 1, new double[][] {far[i]})[0]);
        }
    }
}
