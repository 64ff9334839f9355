package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.cost.PointCost;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Gromov-Wasserstein between stored costs, against POT 0.9.6 and the sums over four indices. */
class GromovMatricesTest {
    private static final Options TIGHT = Options.defaults().withTolerance(1e-9);

    private static double[][] matrix(int size, double seed, boolean symmetric) {
        double[][] matrix = new double[size][size];
        for (int i = 0; i < size; i++) {
            for (int k = 0; k < size; k++) {
                double entry = Math.abs(Math.sin(seed * (i + 1) * (k + 2) + i));
                matrix[i][k] += symmetric ? entry / 2 : entry;
                matrix[k][i] += symmetric ? entry / 2 : 0;
            }
        }
        return matrix;
    }

    private static double[] weights(int size) {
        double total = IntStream.range(0, size).mapToDouble(i -> 2 + Math.sin(i)).sum();
        return IntStream.range(0, size).mapToDouble(i -> (2 + Math.sin(i)) / total).toArray();
    }

    private static GromovProblem problem(double[][] first, double[][] second) {
        return GromovProblem.of(CostTensor.of(first), CostTensor.of(second), Measure.ofWeights(weights(first.length)),
                Measure.ofWeights(weights(second.length)));
    }

    /** ∇E, whose product with the plan is 2·E. */
    private static double[] literalGradient(double[][] first, double[][] second, double[] plan) {
        int m = second.length;
        return IntStream.range(0, plan.length).mapToDouble(e -> IntStream.range(0, plan.length).mapToDouble(f ->
                plan[f] * (Math.pow(first[e / m][f / m] - second[e % m][f % m], 2)
                        + Math.pow(first[f / m][e / m] - second[f % m][e % m], 2))).sum()).toArray();
    }

    private static double literalCost(double[][] first, double[][] second, double[] plan) {
        double[] gradient = literalGradient(first, second, plan);
        return IntStream.range(0, plan.length).mapToDouble(e -> plan[e] * gradient[e] / 2).sum();
    }

    /** POT's gw_dist, or its fgw_dist at α = 0.7. At η = 0 a vertex has 15 entries, and the others are mixtures. */
    @ParameterizedTest
    @CsvSource({"true, 3, 0.05, 1, 0.06451112939248312, 63", "false, 2, 0.05, 1, 0.12387589966688885, 63",
        "true, 1, 0.05, 0.7, 0.17971079983299987, 63", "false, 1, 0.05, 0.7, 0.23277631488244954, 63",
        "true, 1, 0, 1, 0.04751346995227052, 16", "true, 2, 0, 1, 0.056474199768606834, 16",
        "true, 3, 0, 1, 0.04506783438977878, 15", "false, 1, 0, 1, 0.12246079843051591, 16",
        "false, 2, 0, 1, 0.0998747172530069, 17", "false, 3, 0, 1, 0.11231994119656842, 15",
        "true, 1, 0, 0.7, 0.157173837147345, 15"})
    void givesPotsValues(boolean symmetric, double seed, double eta, double alpha, double value, int entries) {
        double[][] first = matrix(9, seed, symmetric);
        double[][] second = matrix(7, seed + 0.5, symmetric);
        double[][] across = Arrays.stream(matrix(9, 7, false)).map(row -> Arrays.copyOf(row, 7))
                .toArray(double[][]::new);
        GromovSolution found = Greenkhorn.gromov(
                problem(first, second).withEta(eta).withCrossCost(CostTensor.of(across)).withAlpha(alpha), TIGHT);
        double[] plan = found.plan().toArray();
        assertThat(found.converged()).isTrue();
        assertThat(alpha * found.gromovCost() + (1 - alpha) * found.transportCost().orElseThrow())
                .isCloseTo(value, within(1e-8));
        assertThat(found.gromovCost()).isCloseTo(literalCost(first, second, plan), within(1e-13));
        assertThat(Arrays.stream(plan).filter(mass -> mass > 1e-12).count()).isEqualTo(entries);
        assertThat(found.marginal(1)).containsExactly(weights(7), within(1e-9));
    }

    /** At a fixed point, η·log π + ∇E is a sum of terms of one point. Squares of 10⁶ would lose the digits. */
    @ParameterizedTest
    @CsvSource({"true, true, 0", "true, false, 0", "false, true, 0", "false, false, 0", "false, false, 1e6"})
    void thePlanIsThatOfTheLiteralGradient(boolean firstSymmetric, boolean secondSymmetric, double offset) {
        double[][] first = matrix(6, 2, firstSymmetric);
        double[][] second = matrix(11, 3, secondSymmetric);
        for (double[][] matrix : new double[][][] {first, second}) {
            Arrays.stream(matrix).forEach(row -> Arrays.setAll(row, k -> row[k] + offset));
        }
        GromovSolution found = Greenkhorn.gromov(problem(first, second).withEta(0.05), TIGHT);
        double[] plan = found.plan().toArray();
        double[] sums = literalGradient(first, second, plan);
        Arrays.setAll(sums, e -> sums[e] + 0.05 * Math.log(plan[e]));
        for (int e = 0; e < plan.length; e++) {
            assertThat(sums[e] - sums[e % 11] - sums[e - e % 11] + sums[0]).isCloseTo(0, within(1e-7));
        }
        assertThat(found.gromovCost()).isCloseTo(literalCost(first, second, plan), within(1e-12));
    }

    /** Large enough for several bands of rows. */
    @ParameterizedTest
    @CsvSource({"0.02, Infinity", "0.02, 1", "0, Infinity"})
    void storedCostsAgreeWithTheLiftOfClouds(double eta, double rho) {
        SplittableRandom random = new SplittableRandom(3);
        double[][][] points = IntStream.of(140, 133, 140, 133).mapToObj(size -> IntStream.range(0, size)
                .mapToObj(i -> new double[] {Math.pow(random.nextDouble(), 2), random.nextDouble() / 2})
                .toArray(double[][]::new)).toArray(double[][][]::new);
        GromovProblem clouds = GromovProblem.of(Measure.uniform(points[0]), Measure.uniform(points[1]))
                .withEta(eta).withUnbalanced(rho);
        GromovSolution lifted = Greenkhorn.gromov(clouds.withFeatures(points[2], points[3]), TIGHT);
        GromovSolution stored = Greenkhorn.gromov(clouds.withCrossCost(CostTensor.of(new int[] {140, 133},
                CostMatrix.of(points[2], points[3], PointCost.of(Metric.SQEUCLIDEAN)).toArray())), TIGHT);
        assertThat(stored.converged()).isTrue();
        assertThat(stored.gromovCost()).isCloseTo(lifted.gromovCost(), within(1e-8));
        assertThat(stored.objective()).isCloseTo(lifted.objective(), within(1e-8));
    }

    @Test
    void aMixtureThatIsCutShortIsReportedAsItIs() {
        double[][] first = matrix(9, 1, true);
        double[][] second = matrix(7, 1.5, true);
        IntStream.range(0, 9).forEach(i -> first[i][i] += 2);
        IntStream.range(0, 7).forEach(j -> second[j][j] -= 2);
        GromovSolution found = Greenkhorn.gromov(problem(first, second).withEta(0), TIGHT.withMaxIterations(20));
        double[] plan = found.plan().toArray();
        assertThat(found.converged()).isFalse();
        assertThat(Arrays.stream(plan).min().orElseThrow()).isPositive();
        assertThat(found.gromovCost()).isCloseTo(literalCost(first, second, plan), within(1e-12));
        assertThat(Snapshot.restorePlan(Snapshot.save(found)).toArray()).containsExactly(plan);
    }

    @ParameterizedTest
    @CsvSource({"0", "0.05"})
    void aPointOfNoWeightChangesNothing(double eta) {
        double[][] first = matrix(10, 1, true);
        double[][] second = matrix(7, 1.5, true);
        GromovSolution padded = Greenkhorn.gromov(GromovProblem.of(CostTensor.of(first), CostTensor.of(second),
                Measure.ofWeights(Arrays.copyOf(weights(9), 10)), Measure.ofWeights(weights(7))).withEta(eta), TIGHT);
        double[] plan = Greenkhorn.gromov(problem(matrix(9, 1, true), second).withEta(eta), TIGHT).plan().toArray();
        assertThat(padded.plan().toArray()).containsExactly(Arrays.copyOf(plan, 70), within(1e-7));
    }

    @Test
    void restartsLeaveTheProductOfTwoRings() {
        CostTensor ring = CostTensor.of(new int[] {9, 9},
                at -> Math.min(Math.abs(at[0] - at[1]), 9 - Math.abs(at[0] - at[1])));
        GromovProblem problem = GromovProblem.of(ring, ring).withEta(1);
        assertThat(Greenkhorn.gromov(problem.withRestarts(4, 1)).objective())
                .isLessThan(Greenkhorn.gromov(problem).objective() - 0.1);
    }

    @Test
    void refusesWhatCannotBeSolved() {
        double[][] broken = matrix(3, 1, true);
        broken[1][2] = Double.POSITIVE_INFINITY;
        assertThatThrownBy(() -> Greenkhorn.gromov(problem(matrix(3, 1, true), broken)))
                .isInstanceOf(InvalidProblemException.class).hasMessageContaining("(space 2) is Infinity at row 2");
        assertThatThrownBy(() -> problem(new double[2][3], broken)).hasMessageContaining("square");
        CostTensor huge = CostTensor.of(new int[] {50_000, 50_000}, index -> 1);
        assertThatThrownBy(() -> Greenkhorn.gromov(GromovProblem.of(huge, huge)))
                .isInstanceOf(InvalidProblemException.class).hasMessageContaining("need no matrix");
    }
}
