package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.cpu.simd.ScalarOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.symmetric.SortedEngine;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.SortedTuples;
import dev.greenkhorn.internal.geometry.symmetric.SymmetricCost;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.reference.ReferenceProvider;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Identical marginals under a symmetric cost, against the oracle and against methods that visit every tuple. */
class IdenticalMarginalsTest {
    private static final Options CPU = Options.defaults().withDevice(Device.CPU).withTolerance(1e-10);
    /** A warm start and no step make the oracle measure some potentials. */
    private static final Options ORACLE = CPU.withDevice(Device.REFERENCE).withMaxIterations(0);
    private static final String SORTED = "sorted tuples";

    private static Problem identical(int m, int n, int dimension, Metric metric) {
        return Problem.of(Collections.nCopies(m, Problems.measures(m + n, dimension, n).get(0))).withMetric(metric);
    }

    /** A random cost of each sorted tuple, of which a tenth are forbidden, on top of a constant. */
    private static Problem tensor(int m, int n, double flaw) {
        int[] shape = IntStream.range(0, m).map(k -> n).toArray();
        return Problem.of(CostTensor.of(shape, index -> {
            Random random = new Random(7919L * Arrays.hashCode(Arrays.stream(index).sorted().toArray()));
            return index[0] == n - 1 && index[1] == n - 1 && index[2] == n - 1 && index[m - 1] == 0 && flaw != 0 ? flaw
                    : random.nextInt(10) == 0 ? Double.POSITIVE_INFINITY : 5 + random.nextDouble();
        }), Collections.nCopies(m, Measure.ofWeights(Problems.weights(new Random(n), n))));
    }

    private static List<String> choices(Solution solution) {
        return solution.decisions().stream().map(Decision::choice).toList();
    }

    @ParameterizedTest
    @CsvSource({"3, 37, COULOMB, 0.3", "3, 37, EUCLIDEAN, 1e-4", "4, 11, COULOMB, 1e-3", "4, 11, CITYBLOCK, 2",
        "5, 7, SQEUCLIDEAN, 1e-3", "7, 3, CHEBYSHEV, 0.5", "4, 3, COULOMB, 1", "3, 20, , 0.1", "5, 6, , 1e-4"})
    void aPassIsTheOraclesAtAnyPotential(int m, int n, Metric metric, double eta) {
        Problem problem = (metric == null ? tensor(m, n, 0) : identical(m, n, 2, metric)).withEta(eta);
        PreparedProblem prepared = PreparedProblem.of(problem, true);
        SymmetricCost cost = SymmetricCost.of(prepared.geometry(), eta, 1e-9).orElseThrow();
        Instance instance = prepared.instance().offering(cost);
        Random random = new Random(m);
        for (double spread : new double[] {1, 500}) {
            Iterate expected = new Iterate(instance.shape(), eta);
            Arrays.fill(expected.potentials, random.doubles(n, -spread, 0).toArray());
            double transportCost = new ReferenceProvider().open(0, instance, 1).evaluate(expected);
            for (VectorOps ops : List.of(new ScalarOps(), VectorOps.best())) {
                Iterate found = new Iterate(expected);
                try (Engine engine = new SortedEngine(instance, new SortedTuples(cost), ops, 3, "sorted", () -> {
                    throw new AssertionError("equal potentials need no other engine");
                })) {
                    assertThat(engine.evaluate(found))
                            .isCloseTo(transportCost, within(1e-10 * Math.abs(transportCost) + 1e-50));
                }
                for (int k = 0; k < m; k++) {
                    assertThat(found.logRatios[k]).containsExactly(expected.logRatios[k], within(1e-10));
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"4, 20, COULOMB, 0.5, Infinity", "4, 20, COULOMB, 0.003, Infinity", "5, 12, EUCLIDEAN, 0.2, Infinity",
        "4, 20, COULOMB, 0.05, 2", "4, 20, CITYBLOCK, 0.1, 1e4", "4, 18, , 0.02, Infinity"})
    void theOracleConfirmsTheOptimum(int m, int n, Metric metric, double eta, double rho) {
        Problem problem = (metric == null ? tensor(m, n, 0) : identical(m, n, 2, metric)).withEta(eta)
                .withUnbalanced(rho);
        Solution solution = Greenkhorn.solve(problem, CPU);
        assertThat(solution.converged()).isTrue();
        assertThat(choices(solution)).contains(SORTED).doesNotContain("greedy");
        assertThat(solution.passes()).isLessThan(300);
        assertThat(solution.potentials().get(m - 1)).isEqualTo(solution.potentials().get(0));
        Solution measured = Greenkhorn.solve(problem, ORACLE.withWarmStart(solution.potentials()));
        assertThat(measured.marginalError()).isCloseTo(solution.marginalError(), within(1e-11));
        assertThat(solution.transportCost()).isCloseTo(measured.transportCost(), within(1e-9));
    }

    @Test
    void anythingShortOfSymmetryAndThePapersMethodsVisitEveryTuple() {
        Problem problem = identical(4, 20, 2, Metric.EUCLIDEAN).withEta(1);
        Measure same = problem.marginals().get(0);
        double[][] moved = same.points();
        moved[19][1] = Math.nextUp(moved[19][1]);
        Options once = CPU.withMaxIterations(1);
        assertThat(choices(Greenkhorn.solve(problem, once))).contains(SORTED);
        for (Problem other : List.of(problem.withGraph(Graph.cycle()), problem.withUnbalanced(1, 1, 1, 2),
                Problem.of(same, same, same, Measure.of(moved, same.weights())),
                Problem.of(same, same, same, Measure.uniform(same.points())), tensor(4, 18, 5.5))) {
            assertThat(choices(Greenkhorn.solve(other, once))).doesNotContain(SORTED);
        }
        for (Options other : List.of(once.withMethod(Method.GREEDY), once.withMethod(Method.CYCLIC),
                once.withDevice(Device.REFERENCE))) {
            assertThat(choices(Greenkhorn.solve(problem, other))).doesNotContain(SORTED);
        }
    }

    @Test
    void unequalPotentialsAreMeasuredAsTheyAreAndSolvedFrom() {
        Problem problem = identical(4, 20, 2, Metric.COULOMB).withEta(0.5);
        Solution stopped = Greenkhorn.solve(problem, CPU.withMaxIterations(2));
        assertThat(stopped.marginal(0)).containsExactly(problem.marginals().get(0).weights(), within(1e-13));
        Potentials unequal = stopped.potentials();
        assertThat(unequal.get(0)).isNotEqualTo(unequal.get(1));
        assertThat(Greenkhorn.solve(problem, CPU.withWarmStart(unequal).withMaxIterations(0)).marginalError())
                .isCloseTo(Greenkhorn.solve(problem, ORACLE.withWarmStart(unequal)).marginalError(), within(1e-12));

        Solution cyclic = Greenkhorn.solve(problem, CPU.withMethod(Method.CYCLIC));
        assertThat(Greenkhorn.solve(problem, CPU.withWarmStart(unequal)).transportCost())
                .isCloseTo(cyclic.transportCost(), within(1e-8));
        Solution resumed = Greenkhorn.solve(problem, CPU.withTolerance(1e-8).withWarmStart(cyclic.potentials()));
        assertThat(resumed.converged()).isTrue();
        assertThat(resumed.passes()).isLessThan(4);
    }

    @Test
    void queriesAgreeWithThoseOverEveryTuple() {
        Problem problem = identical(4, 20, 2, Metric.EUCLIDEAN).withEta(0.4);
        Solution sorted = Greenkhorn.solve(problem, CPU);
        Solution whole = Greenkhorn.solve(problem, ORACLE.withMethod(Method.CYCLIC).withWarmStart(sorted.potentials()));
        double[][] coupling = whole.plan().coupling(3, 1);
        double[][] drawn = new double[20][20];
        Arrays.stream(sorted.plan().sample(50_000, 1)).limit(25_000).forEach(tuple -> drawn[tuple[3]][tuple[1]]++);
        double[][] found = sorted.plan().coupling(3, 1);
        double[][] gradient = sorted.pointGradient(2);
        double[][] expected = whole.pointGradient(2);
        for (int i = 0; i < 20; i++) {
            assertThat(found[i]).containsExactly(coupling[i], within(1e-14));
            assertThat(gradient[i]).containsExactly(expected[i], within(1e-12));
            for (int j = 0; j < 20; j++) {
                double mean = 25_000 * coupling[i][j];
                assertThat(drawn[i][j]).isCloseTo(mean, within(2 + 5 * Math.sqrt(mean)));
            }
        }
        List<Plan.Entry> top = sorted.plan().top(200);
        assertThat(top.stream().map(Plan.Entry::index)).doesNotHaveDuplicates();
        assertThat(top.stream().mapToDouble(Plan.Entry::mass).toArray()).containsExactly(
                whole.plan().top(200).stream().mapToDouble(Plan.Entry::mass).toArray(), within(1e-15));
    }

    @Test
    void theLimitCountsSortedTuples() {
        // There are 2·10¹³ tuples, but only 13 sorted ones in which no two points are alike.
        Problem problem = Problem.of(Collections.nCopies(12, Measure.uniform(Problems.points(new Random(1), 13, 2))))
                .withMetric(Metric.COULOMB).withEta(5);
        assertThatThrownBy(() -> Greenkhorn.solve(problem, CPU.withMethod(Method.GREEDY)))
                .hasMessageContaining("too large");
        assertThatThrownBy(() -> Greenkhorn.solve(identical(30, 15, 2, Metric.EUCLIDEAN).withEta(1), CPU))
                .hasMessageContaining("too large");
        Solution solution = Greenkhorn.solve(problem, CPU);
        // Each point is left out as often as any other, so each pair is there with a chance of 11/13.
        double[][] x = problem.marginals().get(0).points();
        double pairs = IntStream.range(0, 13).mapToDouble(i -> IntStream.range(0, i)
                .mapToDouble(j -> 1 / Math.hypot(x[i][0] - x[j][0], x[i][1] - x[j][1])).sum()).sum();
        assertThat(solution.converged()).isTrue();
        assertThat(solution.transportCost()).isCloseTo(pairs * 11 / 13, within(1e-6));
        RoundedPlan rounded = solution.plan().rounded();
        assertThat(rounded.upperBound()).isCloseTo(pairs * 11 / 13, within(1e-9));
        assertThat(rounded.lowerBound()).isCloseTo(pairs * 11 / 13, within(1e-5));
        Solution stopped = Greenkhorn.solve(problem, CPU.withMaxIterations(2));
        assertThat(stopped.converged()).isFalse();
        assertThat(stopped.mass()).isCloseTo(1, within(1e-12));
    }

    @Test
    void moreElectronsThanPlacesAreRefusedAtOnce() {
        assertThatThrownBy(() -> Greenkhorn.solve(identical(30, 20, 1, Metric.COULOMB), CPU.allowingLarge()))
                .isInstanceOf(InvalidProblemException.class).hasMessageContainingAll("infeasible", "times the mass");
    }
}
