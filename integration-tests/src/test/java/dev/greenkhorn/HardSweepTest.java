package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The default method converges on every {@link HardProblem} that has a plan, and every other one is refused. The whole
 * sweep runs with {@code -Dhard.problems=1000}, and {@code -Dhard.seed} moves it to other seeds.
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
    }
}
