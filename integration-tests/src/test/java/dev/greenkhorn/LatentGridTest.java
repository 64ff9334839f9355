package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Named.named;

import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.cpu.simd.ScalarOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.geometry.latent.CentredClouds;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole solves over a grid of latent centres, against the oracle, the dense engine and closed forms. */
class LatentGridTest {
    private static final String LATENT = "latent grid";
    private static final Options CPU = Options.defaults().withDevice(Device.CPU);

    /** The engine on any problem that it can take, however small, with this error in each entry. */
    private static Subject forced(VectorOps loops, double error) {
        return new Subject(new Engines(List.of(Subject.provider("cpu", false, (instance, threads) -> CpuProvider.latent(
                instance, LatentGrid.of(CentredClouds.of(instance.cost()).orElseThrow(),
                        instance.goal().orElseThrow().eta(), error).orElseThrow(), loops, threads))), 0), Device.CPU);
    }

    /** Each has uneven edges and a weight of zero. In turn they are balanced, unbalanced, and with a free marginal. */
    static Stream<Named<Problem>> problems() {
        List<Named<Problem>> all = new ArrayList<>();
        for (int m = 2; m <= 6; m++) {
            for (int d = 1; d <= 3; d++) {
                int[] shape = new int[m];
                Arrays.fill(shape, m < 4 ? 8 : m < 6 ? 4 : 3);
                List<Measure> measures = new ArrayList<>(Problems.measures(10L * m + d, d, shape));
                double[] weights = measures.get(0).weights();
                weights[0] += weights[1];
                weights[1] = 0;
                measures.set(0, Measure.of(measures.get(0).points(), weights));
                Problem problem = Problem.of(measures).withGraph(products(m)).withEta(0.03 * m * m * d);
                all.add(named("m = " + m + ", d = " + d, switch ((m + d) % 3) {
                    case 0 -> problem;
                    case 1 -> problem.withUnbalanced(m);
                    default -> problem.withFree(1);
                }));
            }
        }
        return all.stream();
    }

    private static Graph products(int m) {
        double[] lambdas = new Random(m).doubles(m, 0.5, 1.5).toArray();
        return Graph.of(IntStream.range(0, m).boxed().flatMap(k -> IntStream.range(0, k)
                .mapToObj(l -> new Graph.Edge(l, k, lambdas[k] * lambdas[l]))).toList());
    }

    @ParameterizedTest
    @MethodSource("problems")
    void takesTheOraclesGreedyAndCyclicSteps(Problem problem) {
        Batch batch = problem.penalty(0) < Double.POSITIVE_INFINITY ? Batch.auto() : Batch.percent(40);
        EngineContract.assertSameGreedySteps(forced(VectorOps.best(), 1e-11), problem, batch);
        Options cyclic = Options.defaults().withMethod(Method.CYCLIC).withBatch(batch).withMaxIterations(7);
        Solution found = forced(new ScalarOps(), 1e-11).solve(problem, cyclic);
        Solution oracle = Subject.ORACLE.solve(problem, cyclic);
        assertThat(found.engine()).contains(LATENT);
        for (int k = 0; k < problem.marginals().size(); k++) {
            assertThat(found.potentials().get(k)).containsExactly(oracle.potentials().get(k), within(1e-9));
        }
    }

    /** The grid is so rough that its own marginals are far closer to the weights than the true ones are. */
    @ParameterizedTest
    @MethodSource("problems")
    void theMarginalErrorIsAtLeastTheTrueOne(Problem problem) {
        Subject rough = forced(VectorOps.best(), 1e-3);
        Solution found = rough.solve(problem, Options.defaults().withMaxIterations(25));
        assertThat(found.converged()).isFalse();
        assertThat(found.marginalError()).isGreaterThan(measured(Subject.ORACLE, problem, found).marginalError());
    }

    @ParameterizedTest
    @EnumSource(Method.class)
    void isFoundWithoutAFlagAndAgreesWithTheDenseSum(Method method) {
        for (Problem problem : List.of(Problems.clouds(1, 2, 2500, 2400).withEta(0.2),
                Problems.clouds(2, 1, 50, 50, 50, 50).withEta(0.2))) {
            assertProved(problem, Greenkhorn.solve(problem, Options.defaults().withMethod(method)));
        }
    }

    @Test
    void isNotUsedWhereItIsMoreWorkOrDoesNotApply() {
        Problem large = Problems.clouds(1, 3, 2100, 2100).withEta(0.01);
        for (Problem problem : List.of(Problems.clouds(1, 1, 100, 100), large,
                large.withEta(10).withMetric(Metric.EUCLIDEAN), Problems.clouds(1, 4, 2100, 2100).withEta(10))) {
            assertThat(Greenkhorn.solve(problem, CPU.withMaxIterations(0)).engine()).doesNotContain(LATENT);
        }
    }

    /** Half of each cloud's mass is in each of two clusters, and no mass moves between them at any of the distances. */
    @ParameterizedTest
    @ValueSource(doubles = {1e2, 1e3, 1e4})
    void theDistanceBetweenClustersDoesNotChangeTheCost(double distance) {
        Options cyclic = CPU.withMethod(Method.CYCLIC).withMaxIterations(500);
        Solution found = Greenkhorn.solve(clusters(distance), cyclic);
        assertProved(clusters(distance), found);
        assertThat(found.transportCost()).isCloseTo(Greenkhorn.solve(clusters(20), cyclic).transportCost(),
                within(1e-6));
    }

    private static Problem clusters(double distance) {
        Random random = new Random(1);
        return Problem.of(IntStream.of(20, 30, 20, 30).mapToObj(near -> Measure.of(IntStream.range(0, 50)
                .mapToObj(j -> new double[] {random.nextDouble() + (j < near ? 0 : distance)}).toArray(double[][]::new),
                IntStream.range(0, 50).mapToDouble(j -> 0.5 / (j < near ? near : 50 - near)).toArray())).toList())
                .withEta(0.2);
    }

    /**
     * For m copies of N(0, s²), the plan's precision matrix is 2(m·I − 11ᵀ)/η + q·I, where q makes each variance s².
     * Its eigenvalues are q, once, and q + 2m/η, so ⟨C,π⟩ = m(m − 1)/(q + 2m/η).
     */
    @ParameterizedTest
    @ValueSource(ints = {5, 12})
    void manyGaussiansMeetTheirClosedForm(int m) {
        double[][] line = IntStream.range(-200, 200).mapToObj(j -> new double[] {j / 25.0}).toArray(double[][]::new);
        Measure normal = Measure.of(line, Arrays.stream(line).mapToDouble(x -> Math.exp(-x[0] * x[0] / 2)).toArray());
        Solution found = Greenkhorn.solve(Problem.of(Collections.nCopies(m, normal)).normalized().withEta(m),
                CPU.withTolerance(1e-10));
        // With η = m and s = 1, 1/q + (m − 1)/(q + 2) = m.
        double q = (Math.sqrt(1 + 8.0 / m) - 1) / 2;
        assertThat(found.converged()).isTrue();
        assertThat(found.transportCost()).isCloseTo(m * (m - 1) / (q + 2), within(1e-7));
    }

    @Test
    void aTreeUsesItOnEachEdge() {
        Problem chain = Problems.clouds(3, 1, 2100, 2100, 2100).withGraph(Graph.chain()).withEta(0.05);
        assertProved(chain, Greenkhorn.solve(chain, CPU));
    }

    /** A tolerance near rounding keeps the second solve of each kind on the dense engine. */
    @Test
    void theDivergencePairwiseAndBarycentersUseIt() {
        Problem pair = Problems.clouds(4, 1, 2100, 2100).withEta(0.1);
        Options exact = CPU.withTolerance(1e-12);
        Divergence dense = Greenkhorn.divergence(pair, exact);
        assertThat(dense.solutions()).noneMatch(solution -> solution.engine().contains(LATENT));
        Divergence divergence = Greenkhorn.divergence(pair, CPU);
        assertThat(divergence.solutions()).allMatch(found -> found.converged() && found.engine().contains(LATENT));
        assertThat(divergence.value()).isCloseTo(dense.value(), within(1e-8));

        Pairwise pairwise = Greenkhorn.pairwise(pair, CPU);
        assertThat(pairwise.stop()).isEqualTo(Solution.Stop.CONVERGED);
        assertThat(pairwise.engine()).contains(LATENT);
        assertThat(pairwise.at(0, 1).orElseThrow()).isCloseTo(dense.value(), within(1e-8));

        BarycenterProblem problem = BarycenterProblem.of(pair.marginals()).withEta(0.1)
                .withSupport(Measure.uniform(Problems.points(new Random(5), 2100, 1)));
        Barycenter barycenter = Greenkhorn.barycenter(problem, CPU);
        Barycenter expected = Greenkhorn.barycenter(problem, exact);
        assertThat(barycenter.converged()).isTrue();
        assertThat(barycenter.engine()).contains(LATENT);
        assertThat(expected.engine()).doesNotContain(LATENT);
        assertThat(barycenter.weights()).containsExactly(expected.weights(), within(1e-5 / 2100));
    }

    @ParameterizedTest
    @EnumSource(Method.class)
    void aToleranceAtOrBelowRoundingEnds(Method method) {
        Problem problem = Problems.clouds(5, 1, 300, 300, 300, 300, 300, 300).withEta(0.5);
        Options options = CPU.withMethod(method).withMaxIterations(20_000);
        Solution none = Greenkhorn.solve(problem, options.withTolerance(0));
        assertThat(none.stop()).isEqualTo(Solution.Stop.STALLED);
        assertThat(none.marginalError()).isStrictlyBetween(0.0, 1e-12);
        Solution tight = Greenkhorn.solve(problem, options.withTolerance(1e-13));
        assertThat(tight.stop()).isIn(Solution.Stop.CONVERGED, Solution.Stop.STALLED);
        assertThat(tight.marginalError()).isLessThan(1e-12);
    }

    @Test
    void aProblemThatNothingCanTakeIsRefusedWithAnEtaThatIsTaken() {
        Problem problem = Problems.clouds(6, 3, 300, 300, 300, 300, 300, 300);
        Matcher advice = Pattern.compile("At eta (\\S+) or more").matcher(catchThrowableOfType(
                InvalidProblemException.class, () -> Greenkhorn.solve(problem.withEta(1e-5), CPU)).getMessage());
        assertThat(advice.find()).isTrue();
        // A pass at that η takes seconds. The guarantee makes the same check as a solve, and takes no pass.
        assertThatCode(() -> Greenkhorn.guarantee(problem.withEta(Double.parseDouble(advice.group(1))), CPU))
                .doesNotThrowAnyException();
    }

    /** The solve ran on a grid and converged, and an exact sum over its potentials confirms the error and the cost. */
    private static void assertProved(Problem problem, Solution found) {
        assertThat(found.engine()).contains(LATENT);
        assertThat(found.converged()).isTrue();
        Solution exact = measured(Subject.vector(), problem, found);
        assertThat(exact.engine()).doesNotContain(LATENT);
        assertThat(found.marginalError()).isGreaterThanOrEqualTo(exact.marginalError());
        assertThat(found.transportCost()).isCloseTo(exact.transportCost(), within(1e-6 * exact.transportCost()));
    }

    private static Solution measured(Subject subject, Problem problem, Solution found) {
        return subject.solve(problem, Options.defaults().withMethod(Method.CYCLIC).withTolerance(0)
                .withWarmStart(found.potentials()).withMaxIterations(0));
    }
}
