package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Unbalanced barycenters against closed forms and their limits. {@link PotAgreementTest} has POT's values. */
class UnbalancedBarycenterTest {
    private static final Options TIGHT = Options.defaults().withDevice(Device.CPU).withMaxIterations(5000)
            .withTolerance(1e-9);
    private static final List<Measure> CLOUDS = Problems.measures(1, 2, 5, 6, 4);

    /**
     * With one point each, plan k is the number (a_k·q·exp(−C_k/ρ))^t for t = ρ/(2ρ + η), and q = Σ w_k·π_k. So
     * q^(1 − t) = Σ w_k·(a_k·exp(−C_k/ρ))^t. At the smallest η, exp(−C/η) underflows.
     */
    @ParameterizedTest
    @ValueSource(doubles = {1, 0.01, 1e-4})
    void singlePoints(double eta) {
        for (double rho : new double[] {0.5, 100}) {
            double t = rho / (2 * rho + eta);
            double mass = Math.pow(0.25 * Math.pow(Math.exp(-1 / rho), t)
                    + 0.75 * Math.pow(9 * Math.exp(-4 / rho), t), 1 / (1 - t));
            assertThat(converged(BarycenterProblem.of(point(0, 1), point(3, 9)).withSupport(point(1, 1))
                    .withCoefficients(1, 3).withEta(eta).withUnbalanced(rho), TIGHT).weights()[0])
                    .isCloseTo(mass, withinPercentage(1e-5));
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e9, 1e17, 1e300, Double.POSITIVE_INFINITY})
    void aHugePenaltyGivesTheBalancedBarycenter(double rho) {
        BarycenterProblem problem = BarycenterProblem.of(CLOUDS).withEta(0.05);
        assertThat(converged(problem.withUnbalanced(rho), TIGHT).weights())
                .containsExactly(converged(problem, TIGHT).weights(), within(1e-7));
    }

    @Test
    void autoAgreesWithPlainScalingOnTheOracle() {
        BarycenterProblem problem = BarycenterProblem.of(CLOUDS).withEta(0.02).withUnbalanced(0.5);
        assertThat(converged(problem, TIGHT).weights()).containsExactly(converged(problem,
                TIGHT.withDevice(Device.REFERENCE).withMethod(Method.CYCLIC)).weights(), within(1e-7));
    }

    @Test
    void massThatTheEntropyAddsIsNoted() {
        BarycenterProblem problem = BarycenterProblem.of(CLOUDS).withEta(0.05);
        assertThat(converged(problem.withUnbalanced(0.05), TIGHT).notes())
                .anyMatch(note -> note.contains("added mass"));
        assertThat(converged(problem.withUnbalanced(50), TIGHT).notes()).noneMatch(note -> note.contains("added mass"));
    }

    private static Barycenter converged(BarycenterProblem problem, Options options) {
        Barycenter found = Greenkhorn.barycenter(problem, options);
        assertThat(found.stop()).isEqualTo(Solution.Stop.CONVERGED);
        return found;
    }

    private static Measure point(double x, double weight) {
        return Measure.of(new double[][] {{x}}, new double[] {weight});
    }
}
