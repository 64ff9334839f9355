package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.greenkhorn.cost.CostTensor;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Marginals that are penalised or free. */
class UnbalancedTest {
    private static final double INF = Double.POSITIVE_INFINITY;
    private static final Options TIGHT = Options.defaults().withTolerance(1e-12);

    /** Between two points, a zero derivative gives log π = (η·log ab + ρ₁·log a + ρ₂·log b − C)/(η + Σρ). */
    @ParameterizedTest
    @EnumSource
    void twoPointsHaveAClosedForm(Method method) {
        for (double cost : new double[] {-1, 0.4, 60}) {
            Solution solution = Greenkhorn.solve(Problem.of(CostTensor.of(new double[][] {{cost}}),
                    Measure.ofWeights(2), Measure.ofWeights(5)).withEta(0.1).withUnbalanced(0.3, 0.7),
                    TIGHT.withMethod(method));
            double mass = Math.exp((0.1 * Math.log(10) + 0.3 * Math.log(2) + 0.7 * Math.log(5) - cost) / 1.1);
            assertThat(solution.converged()).isTrue();
            assertThat(solution.mass()).isCloseTo(mass, withinPercentage(1e-8));
            assertThat(solution.klObjective()).isCloseTo(0.1 * 10 + 0.3 * 2 + 0.7 * 5 - 1.1 * mass, within(1e-9));
        }
    }

    /** POT 0.8.2: sinkhorn_unbalanced(a, b, M − η·log(a ⊗ b), reg=η, reg_m=ρ, stopThr=1e-15), row by row. */
    @Test
    void agreesWithPot() {
        Problem problem = Problem.of(CostTensor.of(new double[][] {{0.1, 0.9, 0.4}, {0.7, 0.2, 0.3}}),
                Measure.ofWeights(0.6, 0.9), Measure.ofWeights(0.5, 0.2, 0.4)).withEta(0.1).withUnbalanced(0.8);
        assertThat(Greenkhorn.solve(problem, TIGHT).plan().toArray()).containsExactly(new double[] {
            0.485615009629, 0.000025774150, 0.017870130323, 0.009469342299, 0.222351640124, 0.382134991506},
                within(1e-10));
    }

    /** Against a free marginal, each point spreads its weight by the softmax of its costs. */
    @ParameterizedTest
    @EnumSource
    void aFreeMarginalIsASoftmax(Method method) {
        Problem problem = Problem.of(CostTensor.of(new double[][] {{0, 1}, {INF, 2}, {INF, INF}}),
                Measure.ofWeights(1, 3, 4), Measure.ofWeights(2, 5)).withEta(1).withFree(0);
        double share = Math.exp(-1) / (Math.exp(-1) + 3 * Math.exp(-2));
        assertThat(Greenkhorn.solve(problem, TIGHT.withMethod(method)).marginal(0))
                .containsExactly(new double[] {2 + 5 * share, 5 * (1 - share), 0}, within(1e-11));
    }

    @Test
    void aPointWithNoPartnerLosesItsMass() {
        Problem problem = Problem.of(CostTensor.of(new double[][] {{0, INF}, {INF, INF}}), Measure.ofWeights(1, 3),
                Measure.ofWeights(1, 5)).withEta(1).withUnbalanced(2);
        Solution solution = Greenkhorn.solve(problem, TIGHT);
        assertThat(solution.plan().toArray()).containsExactly(new double[] {1, 0, 0, 0}, within(1e-11));
        assertThat(solution.klObjective()).isCloseTo((4 * 6 - 1) + 2 * (3 + 5), within(1e-9));
    }

    static IntStream seeds() {
        return IntStream.range(0, 80);
    }

    /** The optimality condition, from the oracle's marginals, for ρ from far below η to far above the costs. */
    @ParameterizedTest
    @MethodSource("seeds")
    void autoMeetsTheOptimalityCondition(int seed) {
        Problem balanced = AutoSweepTest.draw(seed);
        double eta = balanced.eta().orElseThrow();
        SplittableRandom random = new SplittableRandom(seed);
        double[] rho = random.doubles(balanced.marginals().size())
                .map(u -> u > 0.85 ? INF : eta * Math.pow(10, 7 * u - 1)).toArray();
        Problem problem = balanced.withUnbalanced(rho);
        Solution found =
                Subject.vector().solve(problem, Options.defaults().withTolerance(1e-9).withMaxIterations(3000));
        assertThat(found.converged()).isTrue();
        Solution oracle = Subject.ORACLE.solve(problem,
                Options.defaults().withWarmStart(found.potentials()).withMaxIterations(0));
        for (int k = 0; k < rho.length; k++) {
            double[] weights = problem.marginals().get(k).weights();
            double total = Arrays.stream(weights).sum();
            double error = 0;
            for (int j = 0; j < weights.length; j++) {
                double target = weights[j] / total * Math.exp(-eta * found.potentials().get(k)[j] / rho[k]);
                error += Math.abs(oracle.marginal(k)[j] - target);
            }
            assertThat(error).isLessThanOrEqualTo(1.01e-9 * oracle.mass() + Double.MIN_NORMAL);
        }
    }

    @Test
    void whatCannotBeDoneIsRefusedByName() {
        Problem problem = Problems.clouds(1, 2, 8, 9);
        assertThatThrownBy(() -> Greenkhorn.solve(problem.withUnbalanced(1), TIGHT.withBatch(Batch.of(1))))
                .hasMessageContaining("Options.withBatch(1) with Problem.withUnbalanced()");
        assertThatThrownBy(() -> problem.withUnbalanced(0)).hasMessageContaining("positive");
        assertThatThrownBy(() -> problem.withUnbalanced(1, 2, 3)).hasMessageContaining("one for each");
        assertThatThrownBy(() -> problem.withFree(0, 1)).hasMessageContaining("must not be free");
    }
}
