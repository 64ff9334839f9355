package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Factor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.cost.PointCost;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sums of factors against the same cost written out as a tensor. */
class FactorTest {
    private static final double INF = Double.POSITIVE_INFINITY;
    private static final Options CPU = Options.defaults().withDevice(Device.CPU).withTolerance(1e-10);
    /** The axes of each table, by graph. Some are backwards, and some are repeated. */
    private static final int[][][] GRAPHS = {
        {{0, 1}, {2, 1}, {1, 3}, {4, 3}, {5, 0}, {2}},
        {{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 5}, {5, 0}, {1, 0}},
        {{2, 0, 1}, {1, 2, 3}, {4, 3, 2}, {3, 4, 5}, {5}},
        {{0, 1}, {1, 2}, {3, 4}, {4, 5}, {0, 3}, {1, 4}, {2, 5}},
        {{0, 2}, {2, 4}, {4, 0}, {3, 1}},
        {{1, 0}, {0, 1}, {1}},
        {{2, 1, 0}, {0, 2}},
    };

    /** A problem of factors, and its cost computed here. */
    private record Case(Problem problem, ToDoubleFunction<int[]> cost) {
        Problem asTensor() {
            return Problem.of(CostTensor.of(problem.sizes(), cost::applyAsDouble), problem.marginals()).withEta(0.3);
        }
    }

    /** Each marginal lies on a line, and its second point has no weight. Marginals 0 and 1 have a distance too. */
    private static Case random(int graph) {
        SplittableRandom random = new SplittableRandom(graph);
        int m = graph == 5 ? 2 : graph == 6 ? 3 : 6;
        int[] sizes = IntStream.range(0, m).map(k -> 6 + k % 2).toArray();
        List<Measure> marginals = Arrays.stream(sizes).mapToObj(n -> {
            double[] weights = random.doubles(n, 1, 2).toArray();
            weights[1] = 0;
            double total = Arrays.stream(weights).sum();
            return Measure.of(random.doubles(n).mapToObj(x -> new double[] {x}).toArray(double[][]::new),
                    Arrays.stream(weights).map(a -> a / total).toArray());
        }).toList();
        double[][] x = marginals.get(0).points();
        double[][] y = marginals.get(1).points();
        List<Factor> factors = new ArrayList<>();
        List<ToDoubleFunction<int[]>> terms = new ArrayList<>();
        if (graph != 4) {
            factors.add(Factor.of(PointCost.of(Metric.CITYBLOCK), new Graph.Edge(1, 0, 0.5)));
            terms.add(tuple -> 0.5 * Math.abs(x[tuple[0]][0] - y[tuple[1]][0]));
        }
        for (int[] axes : GRAPHS[graph]) {
            double[] values = random.doubles(512).map(u -> u < 0.04 && axes.length > 1 ? INF : u - 0.3).toArray();
            ToDoubleFunction<int[]> table = index -> values[Arrays.stream(index).reduce(0, (a, j) -> 8 * a + j)];
            factors.add(Factor.of(table::applyAsDouble, axes));
            terms.add(tuple -> table.applyAsDouble(Arrays.stream(axes).map(k -> tuple[k]).toArray()));
        }
        return new Case(Problem.ofFactors(factors, marginals).withEta(0.3),
                tuple -> terms.stream().mapToDouble(term -> term.applyAsDouble(tuple)).sum());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6})
    void everyQueryIsThatOfTheTensor(int graph) {
        Case given = random(graph);
        int[] sizes = given.problem.sizes();
        Solution expected = Greenkhorn.solve(given.asTensor(), CPU);
        double[] entries = expected.plan().toArray();

        Solution found = Greenkhorn.solve(given.problem, CPU);

        assertThat(found.converged()).isTrue();
        assertThat(found.transportCost()).isCloseTo(expected.transportCost(), within(1e-8));
        assertThat(found.objective()).isCloseTo(expected.objective(), within(1e-8));
        assertThat(found.weightGradient(1)).containsExactly(expected.weightGradient(1), within(1e-7));
        assertThat(found.plan().top(40).stream().map(Plan.Entry::index).toList())
                .isEqualTo(expected.plan().top(40).stream().map(Plan.Entry::index).toList());
        int[][] samples = found.plan().sample(20_000, 1);
        assertThat(Arrays.stream(samples).allMatch(tuple -> given.cost.applyAsDouble(tuple) < INF)).isTrue();
        for (int k = 0; k < sizes.length; k++) {
            for (int l = 0; l < sizes.length; l++) {
                if (k != l) {
                    checkPair(found.plan(), k, l, coupling(entries, sizes, k, l), samples);
                }
            }
        }
        assertThat(found.plan().barycentricMap(0, 1)[1])
                .containsExactly(expected.plan().barycentricMap(0, 1)[1], within(1e-8));
    }

    private static void checkPair(Plan plan, int k, int l, double[][] expected, int[][] samples) {
        double[][] coupling = plan.coupling(k, l);
        double[] values = IntStream.range(0, expected[0].length).mapToDouble(j -> j - 2.5).toArray();
        double[] product = plan.apply(k, l, values);
        int[] partners = plan.bestPartners(k, l);
        double[][] drawn = new double[expected.length][values.length];
        Arrays.stream(samples).forEach(tuple -> drawn[tuple[k]][tuple[l]] += 1.0 / samples.length);
        for (int i = 0; i < expected.length; i++) {
            double[] row = expected[i];
            assertThat(coupling[i]).containsExactly(row, within(1e-9));
            assertThat(drawn[i]).containsExactly(row, within(0.012));
            assertThat(product[i]).isCloseTo(IntStream.range(0, row.length).mapToDouble(j -> row[j] * values[j]).sum(),
                    within(1e-8));
            assertThat(i == 1 ? partners[i] + 1 : row[partners[i]])
                    .isCloseTo(Arrays.stream(row).max().orElseThrow(), within(1e-9));
        }
    }

    private static double[][] coupling(double[] entries, int[] sizes, int k, int l) {
        double[][] coupling = new double[sizes[k]][sizes[l]];
        int[] tuple = new int[sizes.length];
        for (double entry : entries) {
            coupling[tuple[k]][tuple[l]] += entry;
            Tuples.next(tuple, sizes);
        }
        return coupling;
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2, 5})
    void freeAndUnbalancedMarginalsFeelTheirOwnFactors(int graph) {
        Case given = random(graph);
        int last = given.problem.sizes().length - 1;
        for (Options options : List.of(CPU, CPU.withMethod(Method.GREEDY))) {
            Solution expected = Greenkhorn.solve(given.asTensor().withUnbalanced(1).withFree(last), CPU);

            Solution found = Greenkhorn.solve(given.problem.withUnbalanced(1).withFree(last), options);

            assertThat(found.transportCost()).isCloseTo(expected.transportCost(), within(1e-8));
            assertThat(found.marginal(last)).containsExactly(expected.marginal(last), within(1e-8));
        }
    }

    @Test
    void aLargeConstantCostsNoDigits() {
        double[][] swap = {{1e9, 1e9 + 1}, {1e9 + 1, 1e9}};
        Solution found = Greenkhorn.solve(Problem.ofFactors(IntStream.range(0, 70)
                .mapToObj(k -> Factor.of(swap, k, (k + 1) % 71)).toList(), List.of()).withEta(1), CPU);

        assertThat(found.plan().coupling(3, 4)[0][1]).isCloseTo(0.5 / (1 + Math.E), within(1e-12));
        assertThat(found.transportCost()).isCloseTo(70 * (1e9 + 1 / (1 + Math.E)), within(1e-4));
        assertThat(found.plan().rounded().lowerBound()).isBetween(70e9 - 1, 70e9 + 1e-4);
        assertThat(found.plan().rounded().upperBound()).isCloseTo(found.transportCost(), within(1e-4));
    }

    @Test
    void aSparseFactorForbidsWhatItLeavesOut() {
        CostTensor shift = CostTensor.sparse(3, 3, new int[] {0, 1, 2}, new int[] {1, 2, 0}, new double[] {1, 2, 3});
        for (int m : new int[] {9, 10}) {
            // Nine shifts come back to the start, so they can close a cycle.
            Solution found = Greenkhorn.solve(Problem.ofFactors(IntStream.range(0, 9)
                    .mapToObj(k -> Factor.of(shift, k, (k + 1) % m)).toList(), List.of()).withEta(1), CPU);

            assertThat(found.transportCost()).isCloseTo(18, within(1e-9));
            assertThat(found.plan().bestPartners(0, 1)).containsExactly(1, 2, 0);
            assertThat(found.plan().bestPartners(0, 5)).containsExactly(2, 0, 1);
            assertThat(found.plan().apply(2, 1, new double[] {3, 6, 9})).containsExactly(new double[] {3, 1, 2},
                    within(1e-9));
            assertThat(found.plan().coupling(1, 2)[2]).containsExactly(new double[] {1.0 / 3, 0, 0}, within(1e-9));
            assertThat(found.plan().sample(20, 1)).matches(all -> Arrays.stream(all)
                    .allMatch(tuple -> tuple[7] == (tuple[0] + 7) % 3));
        }
    }

    @Test
    void aFactorThatLeavesNoPlanIsNamedByItsMarginals() {
        List<Factor> factors = new ArrayList<>(IntStream.range(0, 60)
                .mapToObj(k -> Factor.of(new double[2][2], k, k + 1)).toList());
        factors.add(Factor.of(new double[][] {{0, INF}, {0, INF}}, 8, 4));

        assertThatThrownBy(() -> Greenkhorn.solve(Problem.ofFactors(factors, List.of()), CPU))
                .hasMessageContaining("infeasible: point 2 of marginal 5");
    }

    @Test
    void aWideGraphIsRefusedWithItsWidthAndWork() {
        List<Factor> factors = IntStream.range(0, 20).boxed().flatMap(k -> IntStream.range(0, k)
                .mapToObj(l -> Factor.of(index -> index[0] * index[1] * (k + 2.0 * l), k, l))).toList();
        List<Measure> marginals = IntStream.range(0, 20).mapToObj(k -> Measure.uniform(10)).toList();

        assertThatThrownBy(() -> Greenkhorn.solve(Problem.ofFactors(factors, marginals), CPU))
                .hasMessageContainingAll("width 19", "1.1e+20");
    }

    @Test
    void badFactorsAreRefusedByName() {
        Problem clouds = Problem.of(Measure.uniform(new double[][] {{0}, {1}}), Measure.uniform(new double[][] {{2}}));

        assertThatThrownBy(() -> Factor.of(new double[2][2], 1, 1)).hasMessageContaining("different marginals");
        assertThatThrownBy(() -> clouds.withFactors(Factor.of(new double[2][1], 1, 0)))
                .hasMessageContaining("axis 1 of the factor on 2,1 has length 2");
        assertThatThrownBy(() -> clouds.withFactors(Factor.of(new double[2], 2))).hasMessageContaining("there are 2");
        Factor broken = Factor.of(new double[][] {{0, Double.NaN}}, 1, 0);
        assertThatThrownBy(() -> Greenkhorn.solve(clouds.withFactors(broken)))
                .hasMessageContaining("the factor on 2,1 is NaN at row 1, column 2");
        assertThatThrownBy(() -> Greenkhorn.divergence(clouds.withFactors(Factor.of(new double[2], 0))))
                .hasMessageContaining("not supported with factors");
    }
}
