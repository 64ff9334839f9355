package dev.greenkhorn.exact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Plan;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.cost.Metric;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The library's queries at η = 0, against finite differences, duality and closed forms. */
class ExactQueriesTest {
    private static final double STEP = 1e-7;

    private final SplittableRandom random = new SplittableRandom(3);
    private final double[][] x = cloud(7);
    private final double[][] y = cloud(9);
    private final double[] a = weights(7);
    private final double[] b = weights(9);

    @ParameterizedTest
    @EnumSource(names = {"SQEUCLIDEAN", "EUCLIDEAN", "CITYBLOCK", "COSINE", "COULOMB", "HAVERSINE"})
    void gradientsAreTheSlopesOfTheOptimum(Metric metric) {
        Solution solution = solve(metric);
        double[] byWeight = solution.weightGradient(1);
        for (int j = 1; j < b.length; j++) {
            b[0] -= STEP;
            b[j] += STEP;
            assertThat(slope(solution, metric)).isCloseTo(byWeight[j] - byWeight[0], within(1e-5));
            b[0] += STEP;
            b[j] -= STEP;
        }
        for (int i = 0; i < x.length; i++) {
            x[i][1] += STEP;
            assertThat(slope(solution, metric)).isCloseTo(solution.pointGradient(0)[i][1], within(1e-4));
            x[i][1] -= STEP;
        }
    }

    @Test
    void thePotentialsProveThePlanAndTheQueriesAgree() {
        Solution solution = solve(Metric.CITYBLOCK);
        Plan plan = solution.plan();
        double[] f = solution.potentials().get(0);
        double[] g = solution.potentials().get(1);
        for (int i = 0; i < x.length; i++) {
            for (int j = 0; j < y.length; j++) {
                double reduced = Math.abs(x[i][0] - y[j][0]) + Math.abs(x[i][1] - y[j][1]) - f[i] - g[j];
                assertThat(reduced).isBetween(-1e-14, plan.at(i, j) > 0 ? 1e-14 : Double.MAX_VALUE);
                assertThat(new double[] {plan.toArray()[i * y.length + j], plan.coupling(1, 0)[j][i],
                    plan.rounded().at(i, j)}).containsOnly(plan.at(i, j));
            }
        }
        assertThat(solution.marginal(1)).containsExactly(b, within(1e-15));
        assertThat(plan.top(Integer.MAX_VALUE)).hasSizeLessThan(x.length + y.length);
        assertThat(solution.klObjective()).isEqualTo(solution.transportCost());
        assertThatThrownBy(plan::barycenter).isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("sqeuclidean");
    }

    /** These clouds are large enough to be scanned by tiles. A translation is an optimal map. */
    @Test
    void undoesATranslationOnAnyNumberOfThreads() {
        double[][] from = cloud(1100);
        double[][] to = IntStream.range(0, from.length).mapToObj(j -> from[from.length - 1 - j])
                .map(point -> new double[] {point[0] + 3, point[1] - 4}).toArray(double[][]::new);
        for (int threads : new int[] {1, 3}) {
            Solution solution = Greenkhorn.solve(Problem.of(Measure.uniform(from), Measure.uniform(to)).withEta(0),
                    Options.defaults().withThreads(threads));
            assertThat(solution.transportCost()).isCloseTo(25, within(1e-12));
            assertThat(solution.plan().bestPartners(0, 1))
                    .isEqualTo(IntStream.range(0, from.length).map(i -> from.length - 1 - i).toArray());
        }
    }

    /** Only the long side is made coarser. On a line, each third of it goes to one of the three points in turn. */
    @Test
    void sendsManyPointsToAFew() {
        int third = 2000;
        Measure many = Measure.uniform(
                IntStream.range(0, 3 * third).mapToObj(i -> new double[] {i}).toArray(double[][]::new));
        Measure few = Measure.uniform(new double[][] {{0}, {third}, {2 * third}});
        for (Problem problem : new Problem[] {Problem.of(many, few), Problem.of(few, many)}) {
            Solution solution = Greenkhorn.solve(problem.withEta(0));
            assertThat(solution.transportCost()).isCloseTo((third - 1) * (2 * third - 1) / 6.0, within(1e-6));
            assertThat(solution.marginalError()).isLessThan(1e-15);
        }
    }

    @Test
    void aCancelledSolveStillBoundsTheOptimum() {
        Solution stopped =
                Greenkhorn.solve(problem(Metric.EUCLIDEAN), Options.defaults().withCancellation(() -> true));
        assertThat(stopped.stop()).isEqualTo(Solution.Stop.CANCELLED);
        assertThat(solve(Metric.EUCLIDEAN).transportCost())
                .isStrictlyBetween(stopped.lowerBound().orElseThrow(), stopped.upperBound().orElseThrow());
    }

    private double slope(Solution before, Metric metric) {
        return (solve(metric).transportCost() - before.transportCost()) / STEP;
    }

    private Solution solve(Metric metric) {
        return Greenkhorn.solve(problem(metric));
    }

    private Problem problem(Metric metric) {
        return Problem.of(Measure.of(x, a), Measure.of(y, b)).withMetric(metric).withEta(0);
    }

    private double[][] cloud(int size) {
        return Stream.generate(() -> random.doubles(2).toArray()).limit(size).toArray(double[][]::new);
    }

    /** Uneven weights, which make the potentials unique. The last is 0. */
    private double[] weights(int size) {
        double[] drawn = Arrays.copyOf(random.doubles(size - 1, 1, 2).toArray(), size);
        double total = Arrays.stream(drawn).sum();
        return Arrays.stream(drawn).map(weight -> weight / total).toArray();
    }
}
