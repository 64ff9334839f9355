package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.device.Engines;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A sparse cost gives what the oracle gives for the whole matrix with +∞ at the absent pairs. */
class SparseCostTest {
    private static final double INF = Double.POSITIVE_INFINITY;
    private static final int ROWS = 14;
    private static final int COLUMNS = 37;
    private static final Options TIGHT = Options.defaults().withTolerance(1e-11).withDevice(Device.CPU);

    private final Random random = new Random(1);
    private final double[][] costs = new double[ROWS][COLUMNS];
    private final double[] a = new double[ROWS];
    private final double[] b = new double[COLUMNS];

    /** The weights are the marginals of a plan on the allowed pairs, in which a row and a column have no mass. */
    SparseCostTest() {
        for (int i = 0; i < ROWS; i++) {
            for (int j = 0; j < COLUMNS; j++) {
                boolean allowed = j % ROWS == i || random.nextInt(4) == 0;
                costs[i][j] = !allowed ? INF : random.nextInt(9) == 0 ? 0 : random.nextDouble() - 0.2;
                double mass = allowed && i != 3 && j != 5 ? random.nextDouble() : 0;
                a[i] += mass;
                b[j] += mass;
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"AUTO, 0.1, Infinity, 0", "AUTO, 0.1, Infinity, 1000", "AUTO, 0.1, 2, 0", "GREEDY, 0.3, Infinity, 0",
        "CYCLIC, 0.3, Infinity, 0", "AUTO, 0, Infinity, 0"})
    void answersEveryQueryAsTheWholeMatrixDoes(Method method, double eta, double rho, double shift) {
        for (int i = 0; i < ROWS; i++) {
            for (int j = 0; j < COLUMNS; j++) {
                // Adding a little to each entry leaves no ties, so the exact plan is unique.
                costs[i][j] += shift * (i + j) + (eta == 0 ? 1e-3 * random.nextDouble() : 0);
            }
        }
        Solution found = Greenkhorn.solve(problem(sparse(costs)).withEta(eta).withUnbalanced(rho),
                TIGHT.withMethod(method));
        Solution whole = Subject.ORACLE.solve(problem(CostTensor.of(costs)).withEta(eta).withUnbalanced(rho), TIGHT);
        assertThat(found.converged()).isTrue();
        assertThat(found.klObjective()).isCloseTo(whole.klObjective(), withinPercentage(1e-7));
        assertThat(found.transportCost()).isCloseTo(whole.transportCost(), withinPercentage(1e-7));
        Plan plan = found.plan();
        assertThat(plan.toArray()).containsExactly(whole.plan().toArray(), within(1e-7));
        assertThat(plan.top(9).stream().map(Plan.Entry::index).toList())
                .isEqualTo(whole.plan().top(9).stream().map(Plan.Entry::index).toList());
        for (int k = 0; k < 2; k++) {
            double[] vector = random.doubles(plan.shape()[1 - k]).toArray();
            assertThat(plan.apply(k, 1 - k, vector))
                    .containsExactly(whole.plan().apply(k, 1 - k, vector), within(1e-7));
            assertThat(plan.bestPartners(k, 1 - k)).isEqualTo(whole.plan().bestPartners(k, 1 - k));
            assertThat(plan.coupling(k, 1 - k)[7]).containsExactly(whole.plan().coupling(k, 1 - k)[7], within(1e-7));
            assertThat(found.weightGradient(k)).containsExactly(whole.weightGradient(k), within(1e-6));
        }
        assertThat(plan.sample(200, 4)).isDeepEqualTo(whole.plan().sample(200, 4));
    }

    @Test
    void roundsOntoTheAllowedPairs() {
        double optimum = Greenkhorn.solve(problem(CostTensor.of(costs)).withEta(0)).transportCost();
        RoundedPlan rounded =
                Greenkhorn.solve(problem(sparse(costs)).withEta(0.01), TIGHT.withTolerance(1e-3)).plan().rounded();
        assertThat(rounded.lowerBound()).isBetween(optimum - 0.5, optimum);
        assertThat(rounded.upperBound()).isBetween(optimum, optimum + 0.5);
        for (int i = 0; i < ROWS; i++) {
            int row = i;
            assertThat(IntStream.range(0, COLUMNS).filter(j -> costs[row][j] < INF).mapToDouble(j -> rounded.at(row, j))
                    .sum()).isCloseTo(a[i], within(1e-12));
        }
    }

    @Test
    void takesGreedyStepsWhereTheKernelUnderflows() {
        Options steps = TIGHT.withMethod(Method.GREEDY).withBatch(Batch.of(3)).withMaxIterations(40);
        Solution found = Greenkhorn.solve(problem(sparse(costs)).withEta(1e-4), steps);
        Solution whole = Subject.ORACLE.solve(problem(CostTensor.of(costs)).withEta(1e-4), steps);
        assertThat(found.potentials().get(1)).containsExactly(whole.potentials().get(1), within(1e-6));
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12})
    void agreesOnHardProblems(long seed) {
        HardProblem hard = HardProblem.draw(seed);
        Problem problem = Problem.of(sparse(hard.costs()), Measure.ofWeights(hard.a()), Measure.ofWeights(hard.b()))
                .withUnbalanced(hard.rho()).withEta(hard.problem().eta().orElseThrow());
        if (hard.shortfall() > 1e-6) {
            assertThatThrownBy(() -> Greenkhorn.solve(problem)).hasMessageContaining("infeasible");
            return;
        }
        Solution found = Greenkhorn.solve(problem);
        double largest = Arrays.stream(hard.costs()).flatMapToDouble(Arrays::stream).filter(c -> c < INF).max()
                .orElseThrow();
        assertThat(found.converged()).as(hard.traits()).isTrue();
        assertThat(found.transportCost()).as(hard.traits())
                .isCloseTo(Greenkhorn.solve(hard.problem()).transportCost(), within(1e-5 * largest));
    }

    /**
     * On a ring, each point may stay at cost 0 or step on at cost 1, and the share that steps is 1/(1 + e). The whole
     * matrix has 2.5·10⁹ entries, which no array can hold.
     */
    @Test
    void solvesAndQueriesARingTooLargeToScan() {
        int n = 50_000;
        CostTensor ring = CostTensor.sparseRows(n, IntStream.rangeClosed(0, n).map(i -> 2 * i).toArray(),
                IntStream.range(0, 2 * n).map(e -> (e / 2 + e % 2) % n).toArray(),
                IntStream.range(0, 2 * n).mapToDouble(e -> e % 2).toArray());
        Solution solution = Greenkhorn.solve(Problem.of(ring).withEta(1));
        Plan plan = solution.plan();
        assertThat(solution.transportCost()).isCloseTo(1 / (1 + Math.E), within(1e-9));
        assertThat(solution.decisions()).filteredOn(decision -> decision.topic() == Decision.Topic.SUMMATION)
                .extracting(Decision::choice).containsExactly("sparse");
        assertThat(plan.bestPartners(1, 0)).isEqualTo(IntStream.range(0, n).toArray());
        assertThat(plan.top(1).get(0).mass()).isCloseTo(Math.E / (1 + Math.E) / n, withinPercentage(1e-6));
        assertThat(Arrays.stream(plan.sample(5000, 0)).filter(pair -> pair[0] != pair[1]).count() / 5000.0)
                .isCloseTo(1 / (1 + Math.E), within(0.03));
        assertThat(plan.rounded().lowerBound()).isCloseTo(0, within(1e-9));
        assertThat(Greenkhorn.solve(Problem.of(ring).withEta(0)).transportCost()).isZero();
        assertThatThrownBy(plan::toArray).hasMessageContaining("too large for an array");
    }

    @Test
    void namesThePointThatHasNoPair() {
        CostTensor cost = CostTensor.sparse(2, 2, new int[] {0, 0}, new int[] {0, 1}, new double[] {1, 2});
        assertThatThrownBy(() -> Greenkhorn.solve(Problem.of(cost))).isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("infeasible");
        assertThat(Greenkhorn.solve(Problem.of(cost).withUnbalanced(1).withEta(1)).marginal(0)[1]).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"opencl", "tornado"})
    void aGpuRuntimeSolvesItAsTheOracleSolvesTheWholeMatrix(String kind) {
        Solution found = Subject.installed(Device.of(kind)).solve(problem(sparse(costs)).withEta(0.1), TIGHT);
        Solution right = Subject.ORACLE.solve(problem(CostTensor.of(costs)).withEta(0.1), TIGHT);
        assertThat(found.traffic().orElseThrow().launches()).isPositive();
        assertThat(found.transportCost()).isCloseTo(right.transportCost(), within(1e-9));
    }

    @Test
    void aDeviceWithoutThatWayDeclinesItByName() {
        String kind = "spark";
        Engines engines = new Engines(List.of(Subject.provider(kind, true, CpuProvider::scalar)), 0);
        assertThatThrownBy(() -> new Subject(engines, Device.of(kind)).solve(problem(sparse(costs)), TIGHT))
                .isInstanceOf(DeviceUnavailableException.class).hasMessageContainingAll(kind, "sparse cost");
    }

    @Test
    void refusesAMalformedMatrix() {
        int[] two = {0, 1};
        double[] ones = {1, 1};
        assertThatThrownBy(() -> CostTensor.sparse(2, 2, new int[2], new int[2], ones)).hasMessageContaining("twice");
        assertThatThrownBy(() -> CostTensor.sparse(2, 1, two, two, ones)).hasMessageContaining("one is 1");
        assertThatThrownBy(() -> CostTensor.sparse(2, 2, two, new int[1], ones)).hasMessageContaining("as many");
        assertThatThrownBy(() -> CostTensor.sparse(2, 2, two, two, new double[] {1, Double.NaN}))
                .hasMessageContaining("NaN at row 2, column 2");
        assertThatThrownBy(() -> CostTensor.sparseRows(2, new int[] {0, 3, 2}, two, ones)).hasMessageContaining("rise");
        assertThatThrownBy(() -> CostTensor.sparseRows(2, new int[0], two, ones)).hasMessageContaining("shape");
    }

    private Problem problem(CostTensor cost) {
        return Problem.of(cost, Measure.ofWeights(a), Measure.ofWeights(b));
    }

    /** The finite entries and a few of the others, in a random order. */
    static CostTensor sparse(double[][] matrix) {
        int width = matrix[0].length;
        List<Integer> listed = new ArrayList<>(IntStream.range(0, matrix.length * width)
                .filter(e -> matrix[e / width][e % width] < INF || e % 7 == 0).boxed().toList());
        Collections.shuffle(listed, new Random(0));
        return CostTensor.sparse(matrix.length, width, listed.stream().mapToInt(e -> e / width).toArray(),
                listed.stream().mapToInt(e -> e % width).toArray(),
                listed.stream().mapToDouble(e -> matrix[e / width][e % width]).toArray());
    }
}
