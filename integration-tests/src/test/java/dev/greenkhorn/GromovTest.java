package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.cost.PointCost;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Gromov-Wasserstein between clouds, against POT's values and against the literal sums over four indices. */
class GromovTest {
    private static final Options TIGHT = Options.defaults().withDevice(Device.CPU).withThreads(1).withTolerance(1e-9);
    private static final double[][] X = cloud(24, 2, 1);
    private static final double[][] Y = cloud(20, 3, 2);
    private static final double[][] F = cloud(24, 2, 3);
    private static final double[][] G = cloud(20, 2, 4);
    private static final GromovProblem PLAIN = GromovProblem.of(Measure.uniform(X), Measure.uniform(Y)).withEta(0.1);

    private static double[][] cloud(int size, int dimension, int seed) {
        return IntStream.rangeClosed(1, size).mapToObj(i -> IntStream.range(0, dimension)
                .mapToDouble(p -> Math.sin(seed + i * i * (p + 1.3)) / (p + 1)).toArray()).toArray(double[][]::new);
    }

    private static double distance(double[] x, double[] y) {
        return IntStream.range(0, x.length).mapToDouble(p -> (x[p] - y[p]) * (x[p] - y[p])).sum();
    }

    /** The objective as GromovProblem states it, with F and G as the features. */
    private static double literal(GromovProblem problem, double[][] plan, double alpha, double eta) {
        double[][] x = problem.marginals().get(0).points();
        double[][] y = problem.marginals().get(1).points();
        double[] a = problem.marginals().get(0).weights();
        double[] b = problem.marginals().get(1).weights();
        double[][] sums = {new double[a.length], new double[b.length]};
        double[] rho = {problem.constraints().penalty(0), problem.constraints().penalty(1)};
        boolean soft = eta > 0 && Math.min(rho[0], rho[1]) < Double.POSITIVE_INFINITY;
        double total = 0;
        for (int i = 0; i < a.length; i++) {
            for (int j = 0; j < b.length; j++) {
                sums[0][i] += plan[i][j];
                sums[1][j] += plan[i][j];
                double linear = alpha == 1 ? 0 : (1 - alpha) * distance(F[i], G[j]);
                total += soft || plan[i][j] == 0 ? 0 : plan[i][j] * (linear + eta * (Math.log(plan[i][j]) - 1));
                for (int k = 0; k < a.length; k++) {
                    for (int l = 0; l < b.length; l++) {
                        double both = plan[i][j] * plan[k][l];
                        double gap = distance(x[i], x[k]) - distance(y[j], y[l]);
                        total += alpha * gap * gap * both
                                + (soft ? linear * both + eta * kl(both, a[i] * b[j] * a[k] * b[l]) / 2 : 0);
                    }
                }
            }
        }
        for (int side = 0; soft && side < 2; side++) {
            double[] weights = side == 0 ? a : b;
            for (int i = 0; Double.isFinite(rho[side]) && i < weights.length; i++) {
                for (int k = 0; k < weights.length; k++) {
                    total += rho[side] * kl(sums[side][i] * sums[side][k], weights[i] * weights[k]) / 2;
                }
            }
        }
        return total;
    }

    private static double kl(double p, double q) {
        return p == 0 ? q : p * Math.log(p / q) - p + q;
    }

    /** From POT 0.9.6's gromov_wasserstein, and its fused and entropic forms. */
    @ParameterizedTest
    @CsvSource({"0.1, 1, 0.31169159786770334, 0", "0.1, 0.7, 0.44961867056406424, 0.3755171528120268",
        "0, 1, 0.274473212930308, 0", "0, 0.7, 0.43960043187325665, 0.2799098114532809"})
    void givesPotsValues(double eta, double alpha, double gromovCost, double transportCost) {
        GromovProblem problem = (alpha == 1 ? PLAIN : PLAIN.withFeatures(F, G)).withAlpha(alpha).withEta(eta);
        GromovSolution found = Greenkhorn.gromov(problem, TIGHT);

        assertThat(found.stop()).isEqualTo(Stop.CONVERGED);
        assertThat(found.gromovCost()).isCloseTo(gromovCost, within(1e-8));
        assertThat(found.transportCost().orElse(0)).isCloseTo(transportCost, within(1e-8));
        assertThat(found.objective()).isCloseTo(literal(problem, found.plan().coupling(0, 1), alpha, eta),
                within(1e-11));
    }

    /** The lifted cost is the literal gradient if no direction that keeps the fixed marginals has a slope. */
    @ParameterizedTest
    @CsvSource({"Infinity, Infinity, 1, 1", "Infinity, Infinity, 0.6, 3", "1, 1, 1, 1", "0.5, 2, 0.6, 3",
        "Infinity, 1, 0.6, 1", "1, Infinity, 1, 3"})
    void endsWhereTheLiteralObjectiveIsFlat(double first, double second, double alpha, double total) {
        double[] a = IntStream.range(0, 24).mapToDouble(i -> total * i / 276).toArray();
        double[] b = IntStream.range(0, 20).mapToDouble(j -> total * (j + 1) / 210).toArray();
        GromovProblem problem = GromovProblem.of(Measure.of(X, a), Measure.of(Y, b)).withFeatures(F, G)
                .withAlpha(alpha).withEta(0.3).withUnbalanced(first, second);
        GromovSolution found = Greenkhorn.gromov(problem, TIGHT);
        double[][] plan = found.plan().coupling(0, 1);

        assertThat(found.stop()).isEqualTo(Stop.CONVERGED);
        assertThat(found.objective()).isCloseTo(literal(problem, plan, alpha, 0.3), within(1e-10));
        assertThat(found.gromovCost()).isCloseTo(literal(problem, plan, 1, 0), within(1e-11));
        for (int trial = 0; trial < 4; trial++) {
            int i = 2 + 5 * trial;
            int j = 4 * trial;
            double least = Math.min(Math.min(plan[i][j], plan[i][j + 1]), Math.min(plan[i + 1][j], plan[i + 1][j + 1]));
            double[] values = new double[2];
            for (int side = 0; side < 2; side++) {
                double move = (side == 0 ? -1e-3 : 1e-3) * least;
                double[][] moved = found.plan().coupling(0, 1);
                moved[i][j] += move;
                moved[i][j + 1] -= Double.isInfinite(first) ? move : 0;
                moved[i + 1][j] -= Double.isInfinite(second) ? move : 0;
                moved[i + 1][j + 1] += Double.isInfinite(first) && Double.isInfinite(second) ? move : 0;
                values[side] = literal(problem, moved, alpha, 0.3);
            }
            assertThat(values[1] - values[0]).isCloseTo(0, within(1e-8 * least + 1e-12));
        }
    }

    @Test
    void oneMoreStepWouldNotMoveAConvergedPlan() {
        GromovSolution found = Greenkhorn.gromov(PLAIN.withEta(0.01), TIGHT.withTolerance(1e-6));
        double[][] plan = found.plan().coupling(0, 1);
        CostTensor gradient = CostTensor.of(new int[] {24, 20}, at -> IntStream.range(0, 480).mapToDouble(e -> 2
                * Math.pow(distance(X[at[0]], X[e / 20]) - distance(Y[at[1]], Y[e % 20]), 2) * plan[e / 20][e % 20])
                .sum());
        double[] next = Greenkhorn.solve(Problem.of(gradient).withEta(0.01), TIGHT).plan().toArray();

        assertThat(found.converged()).isTrue();
        assertThat(IntStream.range(0, 480).mapToDouble(e -> Math.abs(next[e] - plan[e / 20][e % 20])).sum())
                .isLessThan(1e-5);
        assertThat(found.history()[0]).isGreaterThan(found.objective());
    }

    @Test
    void aTurnedCopyKeepsItsDigits() {
        double[][] turned = Arrays.stream(X).map(x -> new double[] {0.6 * x[0] + 7, -x[1], 0.8 * x[0]})
                .toArray(double[][]::new);
        GromovSolution found = Greenkhorn.gromov(GromovProblem.of(Measure.uniform(X), Measure.uniform(turned))
                .withEta(0), TIGHT);

        assertThat(found.converged()).isTrue();
        assertThat(found.gromovCost()).isBetween(0.0, 1e-25);
        assertThat(found.plan().barycentricMap(0, 1)).isDeepEqualTo(turned);
    }

    @Test
    void restartsFindALowerOptimum() {
        int lowered = 0;
        for (int seed = 0; seed < 4; seed++) {
            GromovProblem problem = GromovProblem.of(Measure.uniform(cloud(12, 3, seed)), Measure.uniform(Y))
                    .withEta(0);
            double first = Greenkhorn.gromov(problem, TIGHT).objective();
            GromovSolution best = Greenkhorn.gromov(problem.withRestarts(10, 1), TIGHT);

            assertThat(best.converged()).isTrue();
            assertThat(best.objective()).isLessThanOrEqualTo(first);
            assertThat(best.bestStart() > 0).isEqualTo(best.objective() < first);
            lowered += Math.min(1, best.bestStart());
        }
        assertThat(lowered).isPositive();
    }

    @Test
    void resumesFromAStateOrAPlan() {
        List<GromovState> states = new ArrayList<>();
        GromovSolution whole = Greenkhorn.gromov(PLAIN, TIGHT);
        GromovSolution part = Greenkhorn.gromov(PLAIN,
                TIGHT.withMaxIterations(3).withListener(step -> states.add(step.gromovState().orElseThrow())));
        GromovSolution resumed = Greenkhorn.gromov(PLAIN.withStart(states.get(2)), TIGHT);
        GromovSolution given = Greenkhorn.gromov(PLAIN.withStart(CostTensor.of(whole.plan().coupling(0, 1))), TIGHT);

        assertThat(part.stop()).isEqualTo(Stop.ITERATION_LIMIT);
        assertThat(states.get(2).values()).isEqualTo(part.state().values());
        assertThat(resumed.gromovCost()).isCloseTo(whole.gromovCost(), within(1e-8));
        assertThat(given.history()[0]).isCloseTo(whole.objective(), within(1e-4));
        assertThat(Greenkhorn.gromov(PLAIN.withStart(whole.state()), TIGHT).iterations())
                .isBetween(whole.iterations() + 1, whole.iterations() + 3);
    }

    @Test
    void stopsOnTheClockAndOnRequest() {
        assertThat(Greenkhorn.gromov(PLAIN, TIGHT.withTimeLimit(Duration.ZERO)).stop()).isEqualTo(Stop.TIME_LIMIT);
        assertThat(Greenkhorn.gromov(PLAIN.withEta(0), TIGHT.withCancellation(() -> true)).stop())
                .isEqualTo(Stop.CANCELLED);
    }

    @Test
    void theDefaultEtaFollowsTheScaleAndALargeOneIsNoted() {
        GromovSolution[] found = IntStream.of(1, 10).mapToObj(scale -> Greenkhorn.gromov(GromovProblem.of(
                Measure.uniform(scaled(X, scale)), Measure.uniform(scaled(Y, scale))), TIGHT))
                .toArray(GromovSolution[]::new);

        assertThat(found[1].eta()).isCloseTo(1e4 * found[0].eta(), within(1e-9));
        assertThat(found[1].gromovCost()).isCloseTo(1e4 * found[0].gromovCost(), within(1e-3));
        assertThat(found[0].warnings()).isEmpty();
        assertThat(Greenkhorn.gromov(PLAIN.withEta(50), TIGHT).notes()).anyMatch(note -> note.contains("stayed near"));
    }

    private static double[][] scaled(double[][] points, double scale) {
        return Arrays.stream(points).map(x -> Arrays.stream(x).map(c -> scale * c).toArray()).toArray(double[][]::new);
    }

    @Test
    void aSpaceMayBeOnePoint() {
        GromovSolution found = Greenkhorn.gromov(GromovProblem.of(Measure.uniform(new double[][] {{5}}),
                Measure.uniform(new double[][] {{0}, {2}})), TIGHT);

        assertThat(found.converged()).isTrue();
        assertThat(found.gromovCost()).isCloseTo(8, within(1e-12));
    }

    @Test
    void mapsGoToTheUsersPointsAndTheRestIsRefused() {
        Plan plan = Greenkhorn.gromov(PLAIN, TIGHT).plan();
        double[] row = plan.coupling(0, 1)[3];

        assertThat(plan.barycentricMap(0, 1)[3]).containsExactly(IntStream.range(0, 3).mapToDouble(p -> 24
                * IntStream.range(0, 20).mapToDouble(j -> row[j] * Y[j][p]).sum()).toArray(), within(1e-7));
        assertThat(plan.barycentricMap(1, 0)).hasDimensions(20, 2);
        assertThatThrownBy(plan::rounded).hasMessageContaining("Gromov-Wasserstein plan");
        assertThatThrownBy(plan::barycenter).hasMessageContaining("Gromov-Wasserstein plan");
        assertThatThrownBy(() -> plan.barycentricMap(0, 1, X)).hasMessageContaining("Gromov-Wasserstein plan");
        assertThatThrownBy(() -> Greenkhorn.gromov(PLAIN.withAlpha(0.5))).hasMessageContaining("has neither");
        assertThatThrownBy(() -> Greenkhorn.gromov(PLAIN.withPointCost(PointCost.of(Metric.COULOMB))))
                .hasMessageContaining("coulomb");
    }
}
