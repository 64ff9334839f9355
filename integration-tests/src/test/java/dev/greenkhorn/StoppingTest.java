package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Metric;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every solve ends, and says how. */
class StoppingTest {
    private static final double INF = Double.POSITIVE_INFINITY;
    private static final Problem PROBLEM = Problems.clouds(1, 2, 20, 25).withEta(0.01);

    /** The first two rows can only use the first column, which is lighter than they are. */
    private static Problem shortBy(double gap, double forbidden) {
        double[][] costs = {{0.1, forbidden, forbidden}, {0.5, forbidden, forbidden}, {0.3, 0.2, 0.9}};
        return Problem.of(CostTensor.of(costs), Measure.ofWeights(0.25, 0.25, 0.5),
                Measure.ofWeights(0.5 - gap, 0.25 + gap, 0.25)).withEta(0.1);
    }

    @ParameterizedTest
    @EnumSource
    void infeasibilityThatShowsOnlyWhileSolvingIsRefused(Method method) {
        for (double gap : new double[] {0.2, 1e-3}) {
            assertThatThrownBy(() -> Greenkhorn.solve(shortBy(gap, INF),
                    Options.defaults().withMethod(method).withMaxIterations(100_000)))
                    .isInstanceOf(InvalidProblemException.class).hasMessageContaining("infeasible");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"GREEDY", "CYCLIC"})
    void aHugeCostThatCannotBeAvoidedStalls(Method method) {
        Solution solution = Greenkhorn.solve(shortBy(0.2, 1e15),
                Options.defaults().withMethod(method).withMaxIterations(100_000));
        assertThat(solution.stop()).isEqualTo(Stop.STALLED);
    }

    @ParameterizedTest
    @EnumSource
    void aProblemThatIsOnlyJustFeasibleIsSolved(Method method) {
        Solution solution =
                Greenkhorn.solve(shortBy(0, INF), Options.defaults().withMethod(method).withTolerance(1e-4));
        assertThat(solution.converged()).isTrue();
        assertThat(solution.transportCost()).isCloseTo(0.25 * (0.1 + 0.5 + 0.2 + 0.9), within(1e-3));
    }

    @ParameterizedTest
    @EnumSource
    void aToleranceBelowRoundingStalls(Method method) {
        Solution solution = Greenkhorn.solve(PROBLEM,
                Options.defaults().withMethod(method).withTolerance(1e-19).withMaxIterations(1_000_000));
        assertThat(solution.stop()).isEqualTo(Stop.STALLED);
        assertThat(solution.marginalError()).isLessThan(1e-12);
    }

    /** Running marginals gather rounding, and would show an error far below the true one. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6})
    void smallBatchesStallOnlyAtTheRoundingOfFreshMarginals(int seed) {
        Solution solution = Greenkhorn.solve(Problems.clouds(seed, 2, 20, 25).withEta(0.01),
                Options.defaults().withMethod(Method.GREEDY).withBatch(Batch.of(3)).withTolerance(1e-19));
        assertThat(solution.stop()).isEqualTo(Stop.STALLED);
        assertThat(solution.marginalError()).isLessThan(2e-13);
    }

    /** A tenth of the mass must cross a gap of 3000 η, and until the potentials have climbed it the error is flat. */
    @ParameterizedTest
    @EnumSource
    void aLongFlatStretchIsNotCutShort(Method method) {
        Problem problem = Problem.of(CostTensor.of(new double[][] {{0, 3000}, {3000, 0}}),
                Measure.ofWeights(0.5, 0.5), Measure.ofWeights(0.4, 0.6)).withEta(1);
        Solution solution = Greenkhorn.solve(problem, Options.defaults().withMethod(method).withTolerance(1e-9));
        assertThat(solution.transportCost()).isCloseTo(300, within(1e-4));
    }

    @ParameterizedTest
    @EnumSource
    void aCancelledSolveReturnsItsStateAndCanBeTakenUp(Method method) {
        AtomicLong steps = new AtomicLong();
        Options options = Options.defaults().withMethod(method).withTolerance(1e-10);
        Solution part = Greenkhorn.solve(PROBLEM,
                options.withListener(p -> steps.set(p.iterations())).withCancellation(() -> steps.get() == 5));
        assertThat(part.stop()).isEqualTo(Stop.CANCELLED);
        assertThat(part.iterations()).isEqualTo(5);
        Solution whole = Greenkhorn.solve(PROBLEM, options.withWarmStart(part.potentials()));
        assertThat(whole.objective()).isCloseTo(Greenkhorn.solve(PROBLEM, options).objective(), within(1e-9));
        assertThat(Greenkhorn.solve(PROBLEM, options.withTolerance(1e-9).withWarmStart(whole.potentials()))
                .iterations())
                .isLessThanOrEqualTo(1);
    }

    @Test
    void anInterruptCancels() {
        Thread.currentThread().interrupt();
        Solution solution = Greenkhorn.solve(Problems.clouds(1, 2, 500, 500));
        assertThat(Thread.interrupted()).isTrue();
        assertThat(solution.stop()).isEqualTo(Stop.CANCELLED);
    }

    @Test
    void aPlanWhoseMassOverflowsGivesNoNaN() {
        double[] costs = Arrays.stream(Problems.values(1, 4, 4)).map(c -> c - 5000).toArray();
        Solution solution = Greenkhorn.solve(Problems.tensor(costs, 4, 4).withEta(0.05),
                Options.defaults().withMethod(Method.GREEDY).withMaxIterations(1));
        assertThat(solution.stop()).isEqualTo(Stop.ITERATION_LIMIT);
        assertThat(new double[] {solution.transportCost(), solution.objective(), solution.klObjective(),
            solution.marginalError()}).doesNotContain(Double.NaN);
    }

    @Test
    void electronsWithNowhereToGoAreRefused() {
        Measure two = Measure.uniform(new double[][] {{0}, {1}});
        assertThatThrownBy(() -> Greenkhorn.solve(Problem.of(two, two, two).withMetric(Metric.COULOMB)))
                .hasMessageContaining("infeasible");
    }
}
