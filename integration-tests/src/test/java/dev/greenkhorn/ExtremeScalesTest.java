package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.greenkhorn.cost.CostTensor;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Totals, weights and penalties so far from 1 that one term could drown the others. */
class ExtremeScalesTest {
    private static final Options TIGHT = Options.defaults().withTolerance(1e-12).withMaxIterations(2000);
    private static final double[][] POINTS = {{0}, {0.3}, {1}};
    private static final double[][] SHIFTED = {{0.5}, {0.8}, {1.5}};

    private static Problem shifted(double total) {
        double[] weights = {0.2 * total, 0.3 * total, 0.5 * total};
        return Problem.of(Measure.of(POINTS, weights), Measure.of(SHIFTED, weights)).withEta(0.1);
    }

    /** The divergence between a measure and its shift by s is its total times s². */
    @ParameterizedTest
    @ValueSource(doubles = {1e-12, 1e12, 1e23, 1e200})
    void aDivergenceKeepsItsDigitsAtAnyTotal(double total) {
        assertThat(Greenkhorn.divergence(shifted(total), TIGHT).value())
                .isCloseTo(0.25 * total, withinPercentage(1e-8));
        assertThat(Greenkhorn.pairwise(shifted(total), TIGHT).at(0, 1).orElseThrow())
                .isCloseTo(0.25 * total, withinPercentage(1e-8));
    }

    /** Scaling both totals scales the plan, and moves the potentials by a constant, so the oracle's at 1 holds. */
    @ParameterizedTest
    @ValueSource(doubles = {1e-12, 1e12, 1e23, 1e200})
    void weightGradientsKeepTheirDigitsAtAnyTotal(double total) {
        Options oracle = TIGHT.withDevice(Device.REFERENCE);
        assertThat(Greenkhorn.solve(shifted(total), TIGHT).weightGradient(0))
                .containsExactly(Greenkhorn.solve(shifted(1), oracle).weightGradient(0), within(1e-9));
        assertThat(Greenkhorn.divergence(shifted(total), TIGHT).weightGradient(1))
                .containsExactly(Greenkhorn.divergence(shifted(1), oracle).weightGradient(1), within(1e-9));
    }

    /** Against a free marginal, each point spreads its weight by the softmax of its costs. */
    @ParameterizedTest
    @EnumSource
    void aFreeMarginalIsNeverProjected(Method method) {
        double share = 1 / (1 + Math.exp(-1));
        for (double[] faintAndLow : new double[][] {{1e-300, 0}, {1e-20, -1000}}) {
            double low = faintAndLow[1];
            Problem problem = Problem.of(CostTensor.of(new double[][] {{low, low, low}, {low + 1, low + 1, low}}),
                    Measure.uniform(2), Measure.ofWeights(0.4, 0.6, faintAndLow[0])).withEta(1).withFree(0);
            Solution solution = Greenkhorn.solve(problem, TIGHT.withMethod(method));
            assertThat(solution.converged()).isTrue();
            assertThat(solution.marginal(0)).containsExactly(new double[] {share, 1 - share}, within(1e-11));
        }
    }

    /** A point of weight 1e-300 changes nothing, so the mass is the closed form between two points. */
    @ParameterizedTest
    @EnumSource
    void aFaintPointDoesNotStallAnUnbalancedSolve(Method method) {
        Problem problem = Problem.of(CostTensor.of(new double[][] {{0.4, 0.4}}), Measure.ofWeights(2),
                Measure.ofWeights(5, 1e-300)).withEta(0.1).withUnbalanced(0.3, 0.7);
        Solution solution = Greenkhorn.solve(problem, TIGHT.withMethod(method));
        double mass = Math.exp((0.1 * Math.log(10) + 0.3 * Math.log(2) + 0.7 * Math.log(5) - 0.4) / 1.1);
        assertThat(solution.converged()).isTrue();
        assertThat(solution.mass()).isCloseTo(mass, withinPercentage(1e-8));
    }

    /** With one ρ far above the costs, the mass is the totals' geometric mean; against a fixed total, it is that. */
    @Test
    void unequalTotalsUnderALargePenaltyTakeFewSteps() {
        Problem problem = Problem.of(Measure.of(POINTS, new double[] {0.2, 0.3, 0.5}),
                Measure.of(SHIFTED, new double[] {1, 2, 1})).withEta(0.01);
        Options brief = Options.defaults().withMaxIterations(200);
        Solution soft = Greenkhorn.solve(problem.withUnbalanced(1e6), brief);
        Solution oneFixed = Greenkhorn.solve(problem.withUnbalanced(1e6, Double.POSITIVE_INFINITY), brief);
        assertThat(soft.converged() && oneFixed.converged()).isTrue();
        assertThat(soft.mass()).isCloseTo(2, within(1e-5));
        assertThat(oneFixed.mass()).isCloseTo(4, within(1e-5));
    }

    /** The optimum's mass is exp(1000/0.3), by the closed form between two points. */
    @Test
    void anOptimumThatOverflowsIsRefused() {
        Problem problem = Problem.of(CostTensor.of(new double[][] {{-1000}}), Measure.uniform(1), Measure.uniform(1));
        assertThatThrownBy(() -> Greenkhorn.solve(problem.withEta(0.1).withUnbalanced(0.1)))
                .isInstanceOf(InvalidProblemException.class).hasMessageContaining("overflows");
    }

    /** The oracle measures the marginals of the potentials that were found. */
    @ParameterizedTest
    @ValueSource(ints = {5, 7, 8, 10})
    void anOutlierOfOrdinaryWeightIsReached(int seed) {
        Random random = new Random(seed);
        double[][] near = Problems.points(random, 34, 2);
        double[][] far = Problems.points(random, 19, 2);
        far[0][0] = 300;
        Problem problem = Problem.of(Measure.uniform(near), Measure.uniform(far)).withEta(2e-4);
        Solution found = Greenkhorn.solve(problem, Options.defaults().withMaxIterations(8000));
        assertThat(found.converged()).isTrue();
        assertThat(Subject.ORACLE.solve(problem, Options.defaults().withWarmStart(found.potentials())
                .withMaxIterations(0)).marginalError()).isLessThan(1.1e-6);
    }

    /** As ρ grows, the optimum tends to the balanced one, which the oracle gives. */
    @Test
    void aHugePenaltyDoesNotMagnifyTheMarginalError() {
        Problem problem = Problems.clouds(1, 2, 8, 9).normalized().withEta(0.05);
        Solution balanced = Greenkhorn.solve(problem, TIGHT.withDevice(Device.REFERENCE));
        for (Method method : Arrays.asList(Method.AUTO, Method.CYCLIC)) {
            Solution solution = Greenkhorn.solve(problem.withUnbalanced(1e15), Options.defaults().withMethod(method));
            assertThat(solution.converged()).isTrue();
            assertThat(solution.klObjective()).isCloseTo(balanced.klObjective(), within(1e-8));
            assertThat(solution.objective()).isCloseTo(balanced.objective(), within(1e-5));
        }
    }
}
