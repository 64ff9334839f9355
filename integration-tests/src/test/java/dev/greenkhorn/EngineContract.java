package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.fail;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Named.named;

import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.cost.PointCost;
import dev.greenkhorn.internal.geometry.ground.Formula;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every engine must do. The expected values are the oracle's. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class EngineContract {
    private static final int STEPS = 12;
    private static final int STARTS = 3;

    abstract Subject subject();

    /** Whether the engine runs a ground cost that has no tuned formula. A device engine has no kernel for one. */
    boolean runsGeneralCosts() {
        return true;
    }

    /** Whether a step takes milliseconds, as a Spark job does. The two longest solves are then made shorter. */
    boolean hasSlowSteps() {
        return false;
    }

    Stream<Named<Problem>> problems() {
        List<Named<Problem>> all = new ArrayList<>();
        for (int n : new int[] {1, 7, 63, 64, 65, 1025}) {
            all.add(named("points, " + n + " x 9", Problems.clouds(n, 3, n, 9).withEta(0.05)));
            all.add(named("matrix, 10 x " + n, Problems.tensor(n, 10, n).withEta(0.05)));
        }
        for (Metric metric : Metric.values()) {
            if (!runsGeneralCosts() && GroundCost.of(metric).formula() == Formula.GENERAL) {
                continue;
            }
            double eta = metric == Metric.HAVERSINE ? 8 : metric == Metric.COULOMB ? 0.7 : 0.06;
            all.add(named(metric + ", m = 2", Problems.clouds(1, 2, 33, 21).withMetric(metric).withEta(eta)));
            all.add(named(metric + ", m = 3", Problems.clouds(2, 2, 9, 12, 7).withMetric(metric).withEta(2 * eta)));
        }
        PointCost minkowski = PointCost.minkowski(3);
        for (PointCost cost : List.of(minkowski, PointCost.of(Metric.EUCLIDEAN).withPower(1.5))) {
            all.add(named(cost + ", m = 2", Problems.clouds(1, 4, 33, 21).withPointCost(cost).withEta(0.1)));
        }
        all.add(named("a power of minkowski, m = 3",
                Problems.clouds(2, 2, 9, 12, 7).withPointCost(minkowski.withPower(0.7)).withEta(0.12)));
        all.add(named("19 dimensions", Problems.clouds(3, 19, 37, 41).withEta(0.2)));
        all.add(named("long lines, m = 3", Problems.clouds(4, 5, 3, 210, 23).withEta(0.2)));
        all.add(named("six marginals", Problems.clouds(5, 2, 4, 5, 3, 6, 4, 5).withEta(0.3)));
        all.add(named("cycle", Problems.clouds(6, 2, 6, 5, 7, 4).withGraph(Graph.cycle()).withEta(0.1)));
        all.add(named("weighted edges", Problems.clouds(7, 1, 6, 5, 7).withEta(0.1)
                .withGraph(Graph.of(List.of(new Graph.Edge(0, 2, 2.5), new Graph.Edge(1, 2, -0.3))))));
        all.add(named("chain", Problems.clouds(17, 2, 6, 5, 7, 4).withGraph(Graph.chain()).withEta(0.1)));
        all.add(named("unbalanced", Problems.clouds(18, 2, 13, 17).withUnbalanced(0.5, 2).withEta(0.05)));
        all.add(named("free", Problems.clouds(19, 2, 7, 6, 5).withFree(1).withEta(0.1)));
        all.add(named("four axes", Problems.tensor(8, 5, 16, 3, 15).withEta(0.05)));
        all.add(named("negative costs", Problems.tensor(
                Arrays.stream(Problems.values(9, 12, 10)).map(c -> c - 50).toArray(), 12, 10).withEta(0.05)));
        for (double forbidden : new double[] {1e12, Double.POSITIVE_INFINITY}) {
            double[] costs = Arrays.stream(Problems.values(10, 360)).map(c -> c > 0.75 ? forbidden : c).toArray();
            all.add(named("matrix with " + forbidden, Problems.tensor(costs, 20, 18).withEta(0.05)));
            all.add(named("tensor with " + forbidden, Problems.tensor(costs, 6, 10, 6).withEta(0.05)));
        }
        return all.stream();
    }

    /** At these η the kernel underflows, and with it whole rows of the first plan. */
    static Stream<Named<Problem>> underflowing() {
        return Stream.of(
                named("points", Problems.clouds(11, 12, 23, 31).withEta(5e-4)),
                named("points, m = 3", Problems.clouds(12, 12, 7, 9, 8).withEta(1e-3)),
                named("matrix", Problems.tensor(
                        Arrays.stream(Problems.values(13, 14, 11)).map(c -> c + 1).toArray(), 14, 11).withEta(1e-3)));
    }

    @ParameterizedTest
    @MethodSource({"problems", "underflowing"})
    void takesTheOraclesSteps(Problem problem) {
        for (Batch batch : List.of(Batch.of(1), Batch.percent(30), Batch.percent(100))) {
            assertSameGreedySteps(subject(), problem, supported(problem, batch));
        }
    }

    /**
     * Compares every greedy step with the oracle's, and then the last iterate. The batches may differ only from a near
     * tie on, where rounding decides. A tie among points that are already projected leaves the iterates equal. After
     * any other, the two are compared again from a random start. It passes only once a whole run's iterates agree.
     */
    static void assertSameGreedySteps(Subject subject, Problem problem, Batch batch) {
        Options options = Options.defaults().withMethod(Method.GREEDY).withBatch(batch).withTolerance(1e-5)
                .withMaxIterations(STEPS);
        for (int attempt = 0; attempt < STARTS; attempt++) {
            List<Step> expected = new ArrayList<>();
            List<Step> found = new ArrayList<>();
            Solution oracle = Subject.ORACLE.solve(problem, options.withListener(p -> expected.add(Step.of(p))));
            Solution solution = subject.solve(problem, options.withListener(p -> found.add(Step.of(p))));
            assertThat(expected).as("the oracle's steps, batch %s", batch).isNotEmpty();
            int parted = Arrays.mismatch(
                    found.stream().map(Step::choice).toArray(), expected.stream().map(Step::choice).toArray());
            if (parted >= 0) {
                assertThat(parted).as("the steps that equal the oracle's, batch %s", batch)
                        .isGreaterThanOrEqualTo(NearTies.firstIn(problem, options, STEPS));
            }
            if (parted < 0 || (found.size() == expected.size()
                    && IntStream.range(0, found.size()).allMatch(t -> found.get(t).endsAs(expected.get(t))))) {
                assertSameIterate(solution, oracle);
                return;
            }
            options = options.withWarmStart(NearTies.nudged(problem, options, new Random(attempt), 0.1));
        }
        fail("the steps parted from the oracle's from each of %d starts, batch %s", STARTS, batch);
    }

    @ParameterizedTest
    @MethodSource({"problems", "underflowing"})
    void takesTheOraclesCyclicSteps(Problem problem) {
        Options options = Options.defaults().withMethod(Method.CYCLIC)
                .withBatch(supported(problem, Batch.percent(40))).withTolerance(1e-5).withMaxIterations(STEPS);
        assertSameIterate(subject().solve(problem, options), Subject.ORACLE.solve(problem, options));
    }

    @ParameterizedTest
    @MethodSource("problems")
    void reachesTheOraclesOptimum(Problem problem) {
        Options options = Options.defaults().withTolerance(1e-10);
        Solution oracle = Subject.ORACLE.solve(problem, options.withMethod(Method.CYCLIC));
        Solution solution = subject().solve(problem, options);
        assertThat(oracle.converged() && solution.converged()).isTrue();
        assertThat(solution.engine()).startsWith(subject().device().kind());
        assertClose(solution.transportCost(), oracle.transportCost(), 1e-8);
        assertClose(solution.objective(), oracle.objective(), 1e-8);
        assertClose(solution.klObjective(), oracle.klObjective(), 1e-8);
        assertThat(solution.plan().toArray()).containsExactly(oracle.plan().toArray(), within(1e-8));
    }

    /** It is large enough to be summed by messages, which the cycle among the other problems is not. */
    @Test
    void aCycleByMessagesTakesTheOraclesSteps() {
        Problem problem = Problems.clouds(8, 2, 6, 5, 7, 4, 6).withGraph(Graph.cycle()).withEta(0.1);
        Options options = Options.defaults().withMethod(Method.CYCLIC).withMaxIterations(2);
        Solution found = subject().solve(problem, options);
        Solution oracle = Subject.ORACLE.solve(problem, options);
        String kind = subject().device().kind();
        assertThat(found.engine()).startsWith(kind).endsWith(
                "by messages round a cycle, " + (kind.equals("spark") ? "a row at a time" : "as matrix products"));
        assertThat(found.transportCost()).isCloseTo(oracle.transportCost(), within(1e-11));
        assertThat(found.marginalError()).isCloseTo(oracle.marginalError(), within(1e-11));
    }

    /** The graph's engine is opened directly, since the tuples of so small a graph might be summed one by one. */
    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5})
    void aRandomFactorGraphTakesTheOraclesSteps(int seed) {
        assumeFalse(hasSlowSteps() && seed > 0, "each row of a message would be a job");
        FactorGraphs.assertSameSteps(subject(), seed);
    }

    @ParameterizedTest
    @MethodSource({"problems", "underflowing"})
    void sumsAndScansAsTheOracleDoes(Problem problem) {
        PreparedProblem prepared = PreparedProblem.of(problem, false);
        Primitives.assertSums(List.of(subject()), prepared.instance(), prepared.eta(), 2);
        if (problem.marginals().size() == 2) {
            Primitives.assertScans(List.of(subject()), prepared.instance(), 10 * prepared.eta());
        }
    }

    @Test
    void certifiesInDoubleUnderMixedPrecision() {
        Problem problem = Problems.clouds(14, 3, 150, 170).withEta(hasSlowSteps() ? 0.1 : 0.02);
        for (Method method : Method.values()) {
            Solution solution = subject().solve(problem,
                    Options.defaults().withMethod(method).withPrecision(Precision.MIXED).withTolerance(1e-10));
            Solution checked = Subject.ORACLE.solve(problem,
                    Options.defaults().withWarmStart(solution.potentials()).withMaxIterations(0).withTolerance(0));
            assertThat(solution.converged()).isTrue();
            assertThat(solution.marginalError()).isCloseTo(checked.marginalError(), within(1e-13));
        }
    }

    @Test
    void outlastsTheDriftOfTheIncrementalUpdate() {
        Problem problem = Problems.clouds(15, 3, 30, 25).withEta(0.004);
        double[] worst = {0};
        Options options = Options.defaults().withMethod(Method.GREEDY).withBatch(Batch.percent(25))
                .withTolerance(hasSlowSteps() ? 2e-2 : 1e-6);
        Solution solution = subject().solve(problem, options.withListener(p -> worst[0] = p.marginalError()));
        assertThat(solution.converged()).isTrue();
        assertThat(worst[0]).isCloseTo(solution.marginalError(), within(1e-10));
        assertThat(solution.iterations()).isCloseTo(
                Subject.ORACLE.solve(problem, options).iterations(), within(solution.iterations() / 20));
    }

    @Test
    void refusesAPointWithNoPartner() {
        double[] costs = Problems.values(16, 4, 5);
        for (int i = 0; i < 4; i++) {
            costs[5 * i + 2] = Double.POSITIVE_INFINITY;
        }
        for (Method method : Method.values()) {
            assertThatThrownBy(() -> subject().solve(Problems.tensor(costs, 4, 5), Options.defaults()
                    .withMethod(method)))
                    .isInstanceOf(InvalidProblemException.class)
                            .hasMessageContaining("infeasible: point 3 of marginal 2");
        }
    }

    private static Batch supported(Problem problem, Batch batch) {
        return problem.penalty(0) < Double.POSITIVE_INFINITY ? Batch.auto() : batch;
    }

    /** A step's marginal and batch, and all the potentials after it. */
    private record Step(String choice, double[] potentials) {
        static Step of(Progress progress) {
            Potentials after = progress.potentials().orElseThrow();
            return new Step(progress.marginal() + " " + Arrays.toString(progress.batch()), IntStream
                    .range(0, after.marginals()).mapToObj(after::get).flatMapToDouble(Arrays::stream).toArray());
        }

        boolean endsAs(Step other) {
            return IntStream.range(0, potentials.length)
                    .allMatch(e -> Math.abs(potentials[e] - other.potentials[e]) <= 1e-8);
        }
    }

    private static void assertSameIterate(Solution solution, Solution oracle) {
        assertThat(solution.iterations()).isEqualTo(oracle.iterations());
        for (int k = 0; k < oracle.potentials().marginals(); k++) {
            assertThat(solution.potentials().get(k)).containsExactly(oracle.potentials().get(k), within(1e-8));
        }
        assertClose(solution.transportCost(), oracle.transportCost(), 1e-9);
        assertClose(solution.marginalError(), oracle.marginalError(), 1e-9);
    }

    private static void assertClose(double found, double expected, double relative) {
        assertThat(found).isCloseTo(expected,
                within(Double.isFinite(expected) ? relative * (1 + Math.abs(expected)) : 0));
    }
}
