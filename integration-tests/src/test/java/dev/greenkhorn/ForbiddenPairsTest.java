package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Metric;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whether a plan exists, what is said if not, and rounding around forbidden pairs. */
class ForbiddenPairsTest {
    private static final double INF = Double.POSITIVE_INFINITY;
    private static final Options CPU = Options.defaults().withDevice(Device.CPU);

    /** Rows 1 and 2 can use only column 1, which is lighter than they are by a gap. Row and column 0 have no weight. */
    private static Problem shortBy(double gap, double forbidden) {
        double[][] costs = {{0, 0, 0, 0}, {0, 0.1, forbidden, forbidden}, {0, 0.5, forbidden, forbidden},
            {0, 0.3, 0.2, 0.9}};
        return Problem.of(CostTensor.of(costs), Measure.ofWeights(0, 0.25, 0.25, 0.5),
                Measure.ofWeights(0, 0.5 - gap, 0.25 + gap, 0.25)).withEta(0.1);
    }

    private static InvalidProblemException refusal(Problem problem, Options options) {
        return catchThrowableOfType(InvalidProblemException.class,
                () -> Greenkhorn.solve(problem, options.withMaxIterations(1)));
    }

    @Test
    void namesThePointsAndBothMassesBeforeAnyStep() {
        InvalidProblemException refusal = refusal(shortBy(0.1, INF), CPU);
        assertThat(refusal).hasMessageContaining("infeasible: points 2, 3 of marginal 1 have total weight 0.5, but"
                + " their only allowed partner weighs less: point 2 of marginal 2 has weight 0.4.");
        assertThat(refusal.bottleneck().orElseThrow().points().indices()).containsExactly(1, 2);
        assertThat(refusal.bottleneck().orElseThrow().partners().indices()).containsExactly(1);
    }

    @Test
    void aShortfallIsJudgedByTheTolerance() {
        assertThat(refusal(shortBy(1e-8, INF), CPU.withTolerance(1e-9)))
                .hasMessageContainingAll("0.49999999", "only rounded");
        Solution solution = Greenkhorn.solve(shortBy(1e-8, INF), CPU.withTolerance(1e-6));
        assertThat(solution.converged()).isTrue();
        assertThat(solution.notes()).anyMatch(note -> note.contains("no plan has exactly these marginals"));
        assertThat(solution.plan().rounded().upperBound()).isEqualTo(INF);
    }

    /** In doubles, 0.1 + 0.2 is above 0.3. */
    @Test
    void roundingInTheWeightsIsNoShortfall() {
        Problem problem = Problem.of(CostTensor.of(new double[][] {{1, INF}, {2, INF}, {1, 3}}),
                Measure.ofWeights(0.1, 0.2, 0.7), Measure.ofWeights(0.3, 0.7));
        Solution solution = Greenkhorn.solve(problem, CPU.withTolerance(1e-19).withMaxIterations(3));
        assertThat(solution.notes()).noneMatch(note -> note.contains("no plan"));
        assertThat(solution.plan().rounded().upperBound()).isCloseTo(0.1 + 0.4 + 2.1, within(1e-14));
    }

    @Test
    void onlyFixedMarginalsMustBeServed() {
        assertThat(Greenkhorn.solve(shortBy(0.1, INF).withUnbalanced(1), CPU).converged()).isTrue();
        assertThat(Greenkhorn.solve(shortBy(0.1, INF).withFree(1), CPU).converged()).isTrue();
    }

    @Test
    void aCoulombCostIsInfeasibleIfOnePlaceHoldsMoreThanHalf() {
        Measure x = Measure.uniform(new double[][] {{0}, {1}, {0}});
        Bottleneck found = refusal(Problem.of(x, x).withMetric(Metric.COULOMB), CPU).bottleneck().orElseThrow();
        assertThat(found.points().indices()).containsExactly(0, 2);
        assertThat(found.partners().indices()).containsExactly(1);
        Measure y = Measure.uniform(new double[][] {{0}, {1}, {2}});
        assertThat(Greenkhorn.solve(Problem.of(x, y).withMetric(Metric.COULOMB), CPU.withTolerance(1e-4)).plan()
                .rounded().upperBound()).isBetween(2.5 / 3 - 1e-14, 2.5 / 3 + 1e-14);
    }

    @Test
    void threeMarginalsAreCheckedTwoAtATime() {
        Measure heavy = Measure.ofWeights(0.7, 0.3);
        Measure even = Measure.ofWeights(0.5, 0.5);
        CostTensor outerAgree = CostTensor.of(new int[] {2, 2, 2}, new double[] {1, INF, 1, INF, INF, 1, INF, 1});
        Bottleneck found = refusal(Problem.of(outerAgree, heavy, even, even), CPU).bottleneck().orElseThrow();
        assertThat(new int[] {found.points().marginal(), found.partners().marginal()}).containsOnly(0, 2);
        assertThat(Greenkhorn.solve(Problem.of(outerAgree, even, heavy, even), CPU).converged()).isTrue();

        // Each tuple holds one second point, so a plan's three second points would total 1, not 1.5.
        CostTensor oneEach = CostTensor.of(new int[] {2, 2, 2}, new double[] {INF, 1, 1, INF, 1, INF, INF, INF});
        Problem hidden = Problem.of(oneEach, even, even, even);
        assertThat(Greenkhorn.solve(hidden, CPU.withMethod(Method.GREEDY).withMaxIterations(2)).obstacle()
                .orElseThrow()).contains("not known whether any plan");
        assertThat(catchThrowableOfType(InvalidProblemException.class, () -> Greenkhorn.solve(hidden, CPU)))
                .hasMessageContaining("infeasible");
    }

    /** The gap must take the stand-in, and the other costs are below 1. */
    @Test
    void massThatMustTakeAStandInIsSolvedOrRefused() {
        for (double standIn : new double[] {1e4, 1e6, 1e8}) {
            Solution solution = Greenkhorn.solve(shortBy(0.1, standIn), CPU);
            assertThat(solution.converged()).isTrue();
            assertThat(solution.transportCost()).isBetween((0.1 - 1e-6) * standIn, (0.1 + 1e-6) * standIn + 1);
        }
        for (double standIn : new double[] {1e12, 1e15, 1e30, 1e300}) {
            InvalidProblemException refusal = catchThrowableOfType(InvalidProblemException.class,
                    () -> Greenkhorn.solve(shortBy(0.1, standIn), CPU));
            assertThat(refusal).hasMessageContaining("must take a cost of " + standIn);
            assertThat(refusal.bottleneck().orElseThrow().points().indices()).containsExactly(1, 2);
        }
    }

    @Test
    void saysWhenMoreStepsCannotHelp() {
        Options greedy = CPU.withMethod(Method.GREEDY).withMaxIterations(5);
        assertThat(Greenkhorn.solve(shortBy(0.1, 1e12), greedy).obstacle().orElseThrow())
                .contains("must take a cost of 1.0E12", "points 2, 3 of marginal 1");
        assertThat(Greenkhorn.solve(shortBy(-0.1, 1e12), greedy).obstacle()).isEmpty();
        assertThat(Greenkhorn.solve(shortBy(0, INF), greedy).obstacle()).isEmpty();
        assertThat(Greenkhorn.solve(Problems.clouds(1, 2, 20, 25), CPU.withTolerance(1e-19)).obstacle().orElseThrow())
                .contains("Rounding");
    }

    /** Checks the marginals and the bound against the entries, and that only costs below a ceiling carry mass. */
    private static RoundedPlan checked(double[][] costs, double eta, Options options, double ceiling) {
        int n = costs.length;
        RoundedPlan rounded = Greenkhorn.solve(Problem.of(CostTensor.of(costs)).withEta(eta), options).plan().rounded();
        double[] plan = rounded.toArray();
        double[] sums = new double[2 * n];
        double cost = 0;
        for (int e = 0; e < plan.length; e++) {
            if (plan[e] != 0) {
                assertThat(plan[e] > 0 && costs[e / n][e % n] < ceiling).as("entry %d is allowed", e).isTrue();
                sums[e / n] += plan[e];
                sums[n + e % n] += plan[e];
                cost += plan[e] * costs[e / n][e % n];
            }
        }
        assertThat(Arrays.stream(sums).map(sum -> Math.abs(sum - 1.0 / n)).sum()).isLessThan(1e-13);
        assertThat(rounded.upperBound()).isCloseTo(cost, within(1e-12 * Math.max(1, cost)));
        return rounded;
    }

    /** The least cost of a permutation of the rows from one on, which by Birkhoff's theorem is the optimum. */
    private static double bestAssignment(double[][] costs, int row, int used) {
        return row == costs.length ? 0 : IntStream.range(0, costs.length).filter(j -> (used >> j & 1) == 0)
                .mapToDouble(j -> costs[row][j] / costs.length + bestAssignment(costs, row + 1, used | 1 << j))
                .min().orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(doubles = {INF, 1e12})
    void roundingBracketsTheBestAssignment(double forbidden) {
        SplittableRandom random = new SplittableRandom(4);
        for (int trial = 0; trial < 40; trial++) {
            double[][] costs = new double[5][];
            Arrays.setAll(costs, i -> random.doubles(5).map(c -> random.nextInt(5) < 2 ? forbidden : c).toArray());
            double best = bestAssignment(costs, 0, 0);
            if (best == INF) {
                assertThat(refusal(Problem.of(CostTensor.of(costs)), CPU).bottleneck()).isPresent();
                continue;
            }
            for (int steps : new int[] {1, 300}) {
                RoundedPlan rounded = checked(costs, 0.01, CPU.withMaxIterations(steps), best < 1 ? 1 : INF);
                assertThat(best).isBetween(rounded.lowerBound() - 1e-12 * best, rounded.upperBound() + 1e-12 * best);
                if (steps > 1) {
                    // The entropy adds at most η·log 5, and the solve's error may fall on a stand-in that is in use.
                    assertThat(rounded.upperBound()).isLessThan(best < 1 ? best + 0.02 : 1.001 * best);
                }
            }
        }
    }

    /**
     * Only blocks on the diagonal can carry mass, though those below are allowed and cheaper. Every plan costs 1, and a
     * solve leaves a little on far more pairs than the flow may move.
     */
    @ParameterizedTest
    @ValueSource(ints = {1, 40})
    void roundingEmptiesThePairsThatNoPlanCanUse(int block) {
        double[][] costs = new double[120][120];
        for (int i = 0; i < costs.length; i++) {
            int own = i / block;
            Arrays.setAll(costs[i], j -> j / block > own ? INF : j / block == own ? 1 : 0.5);
        }
        RoundedPlan rounded = checked(costs, 0.5, CPU.withTolerance(1e-4), INF);
        assertThat(rounded.upperBound()).isCloseTo(1, within(1e-11));
        assertThat(rounded.missingMass()).isLessThan(0.02);
    }
}
