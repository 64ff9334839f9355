package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The default method converges on every {@link HardProblem} that has a plan, and every other one is refused. Each
 * result is checked here from its potentials alone. The whole sweep runs with {@code -Dhard.problems=1000}, and
 * {@code -Dhard.seed} moves it to other seeds.
 */
class HardSweepTest {
    private static final long FIRST_SEED = Long.getLong("hard.seed", 1_000_000);
    private static final int PROBLEMS = Integer.getInteger("hard.problems", 60);
    private static final double TOLERANCE = 1e-6;
    private static final double MOST_PASSES = 2000;

    static LongStream seeds() {
        return LongStream.range(FIRST_SEED, FIRST_SEED + PROBLEMS);
    }

    static LongStream fewerSeeds() {
        return seeds().limit(PROBLEMS / 4);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void convergesOrRefuses(long seed) {
        HardProblem hard = HardProblem.draw(seed);
        // One marginal is met exactly, so a shortfall counts twice in the other's error. The library keeps a margin.
        if (hard.shortfall() > 0.45 * TOLERANCE) {
            assertThatThrownBy(() -> solve(hard.problem()), hard.traits().replace("%", "%%"))
                    .isInstanceOf(InvalidProblemException.class).hasMessageContaining("infeasible");
        } else {
            assertConverges(hard);
        }
    }

    @ParameterizedTest
    @MethodSource("fewerSeeds")
    void convergesIfTheShortfallIsJustWithinTheTolerance(long seed) {
        assertConverges(HardProblem.draw(seed).shortBy(0.44 * TOLERANCE));
    }

    private static Solution solve(Problem problem) {
        double[] passes = {0};
        return Subject.vector().solve(problem, Options.defaults().withTolerance(TOLERANCE)
                .withListener(step -> passes[0] = step.passes()).withCancellation(() -> passes[0] > MOST_PASSES));
    }

    private static void assertConverges(HardProblem hard) {
        Solution solution = solve(hard.problem());
        assertThat(solution.stop()).as(hard.traits()).isEqualTo(Solution.Stop.CONVERGED);
        assertThat(solution.passes()).as(hard.traits()).isLessThanOrEqualTo(MOST_PASSES);
        assertOptimal(hard, solution);
    }

    /** Potentials that are not quite optimal must fail the check, or it proves nothing. */
    @Test
    void theCheckCatchesASolveThatStoppedEarly() {
        HardProblem hard = seeds().mapToObj(HardProblem::draw).filter(drawn -> drawn.shortfall() == 0)
                .filter(drawn -> solve(drawn.problem()).iterations() > 20).findFirst().orElseThrow();
        Solution rough = Subject.vector().solve(hard.problem(), Options.defaults().withTolerance(1e4 * TOLERANCE));
        assertThat(rough.converged()).isTrue();
        assertThatThrownBy(() -> assertOptimal(hard, rough)).isInstanceOf(AssertionError.class);
    }

    /**
     * A plan exp(−C/η + v ⊕ w) ⊙ a⊗b is optimal just if its marginals are a·exp(−η·v/ρ) and b·exp(−η·w/ρ), which are
     * the weights if ρ is infinite. A point with no partner has no mass.
     */
    private static void assertOptimal(HardProblem hard, Solution solution) {
        double[][] weights = {hard.a(), hard.b()};
        double[][] potentials = {solution.potentials().get(0), solution.potentials().get(1)};
        double[][] sums = {new double[weights[0].length], new double[weights[1].length]};
        boolean[][] partnered = {new boolean[weights[0].length], new boolean[weights[1].length]};
        double cost = 0;
        for (int i = 0; i < sums[0].length; i++) {
            for (int j = 0; j < sums[1].length; j++) {
                double price = hard.costs()[i][j];
                if (price < Double.POSITIVE_INFINITY) {
                    double entry = weights[0][i] * weights[1][j]
                            * Math.exp(potentials[0][i] + potentials[1][j] - price / solution.eta());
                    sums[0][i] += entry;
                    sums[1][j] += entry;
                    cost += entry * price;
                    partnered[0][i] = true;
                    partnered[1][j] = true;
                }
            }
        }
        for (int k = 0; k < 2; k++) {
            double wrong = 0;
            double total = 0;
            for (int j = 0; j < sums[k].length; j++) {
                double target = hard.rho() < Double.POSITIVE_INFINITY && !partnered[k][j] ? 0
                        : weights[k][j] * Math.exp(-solution.eta() / hard.rho() * potentials[k][j]);
                wrong += Math.abs(sums[k][j] - target);
                total += target;
            }
            assertThat(wrong).as(hard.traits()).isLessThanOrEqualTo(TOLERANCE * total);
        }
        assertThat(solution.transportCost()).as(hard.traits()).isCloseTo(cost, within(TOLERANCE * cost));
        double mass = Arrays.stream(sums[0]).sum();
        assertThat(solution.mass()).as(hard.traits()).isCloseTo(mass, within(TOLERANCE * mass));
    }
}
