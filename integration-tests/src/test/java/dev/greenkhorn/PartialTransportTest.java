package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Partial transport against POT and closed forms. */
class PartialTransportTest {
    private static final double INF = Double.POSITIVE_INFINITY;
    private static final Options TIGHT = Options.defaults().withTolerance(1e-11);
    private static final double[][] COSTS = IntStream.range(0, 7).mapToObj(i -> IntStream.range(0, 5)
            .mapToDouble(j -> (3 * i + 5 * j * j + i * j) % 11 / 10.0).toArray()).toArray(double[][]::new);
    /** The totals are 1.3 and 1. */
    private static final Measure A = Measure.ofWeights(new double[] {0.1, 0.2, 0.3, 0.1, 0.2, 0.3, 0.1});
    private static final Measure B = Measure.ofWeights(new double[] {0.3, 0.25, 0.2, 0.15, 0.1});
    private static final Problem MATRIX = Problem.of(CostTensor.of(COSTS), A, B).withEta(0.05);

    /** The costs are from POT 0.8.2: entropic_partial_wasserstein at stopThr=1e-16, and partial_wasserstein. */
    @ParameterizedTest
    @CsvSource({"0.3, 0.5, 0.10311967318404497", "0.3, 0.05, 0.025152486225947866", "0.3, 0, 0.02",
        "0.9, 0.5, 0.3205835569289955", "0.9, 0.05, 0.12062506062462493", "0.9, 0, 0.11"})
    void agreesWithPot(double mass, double eta, double cost) {
        Problem problem = MATRIX.withPartial(mass).withEta(eta);
        Problem sparse = Problem.of(SparseCostTest.sparse(COSTS), A, B).withPartial(mass).withEta(eta);
        for (Solution solution : List.of(Greenkhorn.solve(problem, TIGHT), Subject.ORACLE.solve(problem, TIGHT),
                Greenkhorn.solve(sparse, TIGHT))) {
            assertThat(solution.converged()).isTrue();
            assertThat(solution.transportCost()).isCloseTo(cost, within(1e-10));
            assertThat(solution.mass()).isCloseTo(mass, within(1e-11));
            double entropy = Arrays.stream(solution.plan().toArray()).map(p -> p > 0 ? p * (Math.log(p) - 1) : 0).sum();
            assertThat(solution.objective()).isCloseTo(cost + eta * entropy, within(1e-10));
            assertThat(solution.lowerBound().orElse(cost)).isCloseTo(cost, within(1e-10));
        }
    }

    /** While no point is full, the plan is the kernel scaled to the mass. At η = 0 it all takes the cheapest pair. */
    @ParameterizedTest
    @ValueSource(doubles = {0.01, 1e-30})
    void aSmallMassFollowsTheKernel(double mass) {
        double[] kernel = Arrays.stream(COSTS).flatMapToDouble(Arrays::stream).map(c -> Math.exp(-c / 0.05)).toArray();
        double total = Arrays.stream(kernel).sum();
        assertThat(Greenkhorn.solve(MATRIX.withPartial(mass), TIGHT).plan().toArray())
                .containsExactly(Arrays.stream(kernel).map(k -> mass * k / total).toArray(), within(1e-11 * mass));
        Solution exact = Greenkhorn.solve(Problem.of(CostTensor.of(new double[][] {{3, -2}, {1, 5}})).withEta(0)
                .withPartial(mass));
        assertThat(exact.converged()).isTrue();
        assertThat(exact.transportCost()).isCloseTo(-2 * mass, within(1e-12 * mass));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.05})
    void theWholeMassGivesTheBalancedPlan(double eta) {
        Problem problem = MATRIX.normalized().withEta(eta);
        assertThat(Greenkhorn.solve(problem.withPartial(1), TIGHT).transportCost())
                .isCloseTo(Greenkhorn.solve(problem, TIGHT).transportCost(), within(1e-10));
    }

    /** Three points have partners 0.1 away. A fourth is far from everything, and a fifth has no weight. */
    @ParameterizedTest
    @ValueSource(doubles = {0, 0.01})
    void leavesOutliersBehind(double eta) {
        Measure x = Measure.of(new double[][] {{0}, {1}, {2}, {40}, {0.1}}, new double[] {1, 1, 1, 1, 0});
        Measure y = Measure.of(new double[][] {{0.1}, {1.1}, {2.1}, {-30}}, new double[] {1, 1, 1, 5});
        Solution solution = Greenkhorn.solve(Problem.of(x, y).withPartial(3).withEta(eta), TIGHT);
        assertThat(solution.transportCost()).isCloseTo(0.03, within(1e-7));
        assertThat(solution.marginal(0)).containsExactly(new double[] {1, 1, 1, 0, 0}, within(1e-10));
        assertThat(Arrays.stream(solution.pointGradient(0)).mapToDouble(slope -> slope[0]).toArray())
                .containsExactly(new double[] {-0.2, -0.2, -0.2, 0, 0}, within(1e-8));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.002})
    void resumesWhereItWasStopped(double eta) {
        Problem problem = MATRIX.withPartial(0.9).withEta(eta);
        Solution whole = Greenkhorn.solve(problem, TIGHT);
        Solution stopped = Greenkhorn.solve(problem, TIGHT.withMaxIterations(1));
        assertThat(stopped.converged() || stopped.stop() == Solution.Stop.ITERATION_LIMIT).isTrue();
        assertThat(Greenkhorn.solve(problem, TIGHT.withWarmStart(stopped.potentials())).transportCost())
                .isCloseTo(whole.transportCost(), within(1e-10));
        assertThat(Greenkhorn.solve(problem, TIGHT.withTolerance(1e-9).withWarmStart(whole.potentials())).iterations())
                .isLessThanOrEqualTo(eta == 0 ? whole.iterations() : 0);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1})
    void saysHowMuchTheAllowedPairsCanMove(double eta) {
        Problem problem = Problem.of(SparseCostTest.sparse(new double[][] {{1, 2}, {INF, INF}})).withEta(eta);
        assertThatThrownBy(() -> Greenkhorn.solve(problem.withPartial(0.6))).isInstanceOf(InvalidProblemException.class)
                .hasMessageContainingAll("infeasible", "at most 0.5");
        assertThat(Greenkhorn.solve(problem.withPartial(0.5), TIGHT).transportCost())
                .isCloseTo(eta == 0 ? 0.5 : 0.5 + 0.5 / (1 + Math.E), within(1e-10));
    }

    @Test
    void refusesWhatItDoesNotSupport() {
        Problem partial = MATRIX.withPartial(0.5);
        Measure point = Measure.uniform(new double[][] {{0}});
        Solution solved = Greenkhorn.solve(Problem.of(point, point).withPartial(0.5));
        assertThatThrownBy(() -> MATRIX.withPartial(0)).hasMessageContaining("positive");
        assertThatThrownBy(() -> Greenkhorn.solve(MATRIX.withPartial(1.1))).hasMessageContaining("total 1;");
        for (Runnable job : List.<Runnable>of(() -> Greenkhorn.solve(partial.withUnbalanced(1)),
                () -> Greenkhorn.solve(partial.withFree(0)),
                () -> Greenkhorn.divergence(Problem.of(point, point).withPartial(0.5)),
                () -> Greenkhorn.solve(Problem.of(point, point, point).withPartial(0.5)),
                () -> Greenkhorn.solve(partial, TIGHT.withMethod(Method.GREEDY)),
                () -> Greenkhorn.pairwise(Problem.of(point, point).withPartial(0.5), TIGHT),
                () -> solved.plan().rounded(), () -> solved.plan().barycenter(), () -> solved.weightGradient(0))) {
            assertThatThrownBy(job::run).isInstanceOf(InvalidProblemException.class)
                    .hasMessageContainingAll("partial transport", "not supported");
        }
    }
}
