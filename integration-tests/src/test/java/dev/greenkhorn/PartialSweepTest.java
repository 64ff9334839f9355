package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Partial transport converges on the costs and weights of each {@link HardProblem}, and its result meets the conditions
 * for an optimum, which are checked here from the potentials alone. {@code -Dhard.problems=1000} runs the whole sweep.
 * The optimiser was tuned on seeds below 1000 only, and {@code -Dhard.seed} moves the sweep to other seeds.
 */
class PartialSweepTest {
    private static final long FIRST_SEED = Long.getLong("hard.seed", 1_000_000);
    private static final int PROBLEMS = Integer.getInteger("hard.problems", 40);
    private static final double TOLERANCE = 1e-6;
    private static final double MOST_PASSES = 10_000;

    static LongStream seeds() {
        return LongStream.range(FIRST_SEED, FIRST_SEED + PROBLEMS);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void meetsTheConditionsForAnOptimum(long seed) {
        HardProblem hard = HardProblem.draw(seed);
        SplittableRandom random = new SplittableRandom(seed);
        double[][] weights = {hard.a(), hard.b()};
        double most = Arrays.stream(hard.a()).sum()
                - new HardProblem(hard.problem(), hard.costs(), hard.a(), hard.b(), Double.POSITIVE_INFINITY, "")
                        .shortfall();
        double mass = most * new double[] {1e-3, 0.5, 0.9, 0.999, 1, random.nextDouble()}[random.nextInt(6)];
        Problem problem = hard.problem().withUnbalanced(Double.POSITIVE_INFINITY).withPartial(mass);
        String traits = hard.traits() + ", mass " + mass + " of " + most;
        double[] passes = {0};
        Solution solution = Subject.vector().solve(problem, Options.defaults().withTolerance(TOLERANCE)
                .withListener(step -> passes[0] = step.passes()).withCancellation(() -> passes[0] > MOST_PASSES));
        assertThat(solution.stop()).as(traits).isEqualTo(Solution.Stop.CONVERGED);

        double[][] logScales = new double[2][];
        Arrays.setAll(logScales, k -> solution.potentials().get(k));
        for (int k = 0; k < 2; k++) {
            for (int j = 0; j < weights[k].length; j++) {
                logScales[k][j] += Math.log(weights[k][j]);
            }
        }
        double[][] sums = {new double[weights[0].length], new double[weights[1].length]};
        for (int i = 0; i < sums[0].length; i++) {
            for (int j = 0; j < sums[1].length; j++) {
                double entry = Math.exp(logScales[0][i] + logScales[1][j] - hard.costs()[i][j] / solution.eta());
                sums[0][i] += entry;
                sums[1][j] += entry;
            }
        }
        for (int k = 0; k < 2; k++) {
            // No point passes its weight, and one whose scale is below the ceiling is full.
            double ceiling = Arrays.stream(logScales[k]).max().orElseThrow();
            double wrong = 0;
            for (int j = 0; j < sums[k].length; j++) {
                double atCeiling = sums[k][j] == 0 ? 0 : sums[k][j] * Math.exp(ceiling - logScales[k][j]);
                wrong += Math.abs(sums[k][j] - Math.min(weights[k][j], atCeiling));
            }
            assertThat(Arrays.stream(sums[k]).sum()).as(traits).isCloseTo(mass, within(TOLERANCE * mass));
            assertThat(wrong).as(traits).isLessThan(TOLERANCE * mass);
        }

        // The exact plan has the least cost, and the entropic one the least objective.
        Solution exact = Subject.vector().solve(problem.withEta(0), Options.defaults());
        double largest = Arrays.stream(hard.costs()).flatMapToDouble(Arrays::stream).filter(Double::isFinite).max()
                .orElseThrow();
        double slack = 2 * TOLERANCE * mass * largest;
        assertThat(exact.converged()).as(traits).isTrue();
        assertThat(solution.transportCost() - exact.transportCost()).as(traits).isBetween(-slack,
                slack + solution.eta() * mass * Math.log((double) sums[0].length * sums[1].length));
    }
}
