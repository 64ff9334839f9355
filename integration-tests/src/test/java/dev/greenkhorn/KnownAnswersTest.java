package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Closed forms, which hold the oracle and the shared preparation to account as well. */
class KnownAnswersTest {
    private static final Options TIGHT = Options.defaults().withTolerance(1e-12);
    private static final CostTensor SWAP = CostTensor.of(new double[][] {{0, 1}, {1, 0}});

    static double squaredCost(List<Measure> measures, int[] index) {
        double sum = 0;
        for (int k = 0; k < index.length; k++) {
            for (int l = 0; l < k; l++) {
                double[] x = measures.get(k).points()[index[k]];
                double[] y = measures.get(l).points()[index[l]];
                sum += IntStream.range(0, x.length).mapToDouble(d -> (x[d] - y[d]) * (x[d] - y[d])).sum();
            }
        }
        return sum;
    }

    /** By symmetry the plan is p on the diagonal and q off it, with p/q = e and p + q = M/2. */
    @ParameterizedTest
    @ValueSource(strings = {"reference", "cpu"})
    void twoByTwo(String device) {
        for (double mass : new double[] {1, 380}) {
            Solution solution = Greenkhorn.solve(
                    Problem.of(SWAP, Measure.uniform(2), Measure.ofWeights(mass / 2, mass / 2)).withEta(1),
                    TIGHT.withDevice(Device.of(device)));
            double q = mass / 2 / (1 + Math.E);
            double p = q * Math.E;
            double entropy = 2 * p * Math.log(p) + 2 * q * Math.log(q);
            assertThat(solution.plan().toArray()).containsExactly(new double[] {p, q, q, p}, within(1e-11 * mass));
            assertThat(solution.mass()).isCloseTo(mass, within(1e-11 * mass));
            assertThat(solution.transportCost()).isCloseTo(2 * q, within(1e-11 * mass));
            assertThat(solution.objective()).isCloseTo(2 * q + entropy - mass, within(1e-11 * mass));
            assertThat(solution.klObjective()).isCloseTo(
                    2 * q + entropy - mass * Math.log(mass * mass / 4) - mass + mass * mass, within(1e-11 * mass));
            assertThat(solution.plan().top(2)).extracting(Plan.Entry::index)
                    .containsExactlyInAnyOrder(List.of(0, 0), List.of(1, 1));
        }
    }

    /** With one point a side, the transport cost is the metric. */
    @Test
    void metrics() {
        Problem pair = Problem.of(Measure.uniform(new double[][] {{3, 4}}), Measure.uniform(new double[][] {{0, 8}}));
        Map.of(Metric.SQEUCLIDEAN, 25.0, Metric.EUCLIDEAN, 5.0, Metric.CITYBLOCK, 7.0, Metric.COSINE, 0.2,
                Metric.COULOMB, 0.2).forEach((metric, cost) -> assertThat(
                        Greenkhorn.solve(pair.withMetric(metric)).transportCost()).isCloseTo(cost, within(1e-13)));
        for (double longitude : new double[] {1e-3, 30, 59.9, 60.1, 135, 179}) {
            Problem equator = Problem.of(Measure.uniform(new double[][] {{0, -20}}),
                    Measure.uniform(new double[][] {{0, longitude - 20}})).withMetric(Metric.HAVERSINE).withEta(1e4);
            assertThat(Subject.vector().solve(equator, TIGHT).transportCost())
                    .isCloseTo(6371.0088 * Math.toRadians(longitude), within(1e-8));
        }
    }

    @Test
    void graphs() {
        Problem line = Problem.of(Arrays.stream(new double[] {0, 1, 3, 7})
                .mapToObj(x -> Measure.uniform(new double[][] {{x}})).toList());
        Map.of(Graph.complete(), 115.0, Graph.chain(), 21.0, Graph.star(), 59.0, Graph.cycle(), 70.0,
                Graph.of(List.of(new Graph.Edge(3, 1, 0.5), new Graph.Edge(0, 2, 2))), 36.0).forEach((graph, cost) ->
                        assertThat(Greenkhorn.solve(line.withGraph(graph)).transportCost())
                                .isCloseTo(cost, within(1e-11)));
    }

    @Test
    void pointsAndTheirTabulatedCostAgreeFarFromTheOrigin() {
        List<Measure> measures = new ArrayList<>();
        for (Measure near : Problems.measures(1, 2, 6, 7, 5)) {
            double away = 5e6 + 100 * measures.size();
            measures.add(Measure.of(Arrays.stream(near.points()).map(x -> new double[] {x[0] + away, x[1] - 4e5})
                    .toArray(double[][]::new), near.weights()));
        }
        Options options = Options.defaults().withTolerance(1e-11);
        Solution points = Greenkhorn.solve(Problem.of(measures).withEta(0.1), options);
        Solution table = Greenkhorn.solve(Problem.of(
                CostTensor.of(new int[] {6, 7, 5}, index -> squaredCost(measures, index)), measures)
                        .withEta(0.1), options);
        assertThat(points.plan().toArray()).containsExactly(table.plan().toArray(), within(1e-9));
        assertThat(points.transportCost()).isCloseTo(table.transportCost(), within(1e-5));
        assertThat(points.objective()).isCloseTo(table.objective(), within(1e-5));
    }

    /** Algorithm 1 once more, on a stored plan and with sorting, since every engine shares the loop's choice. */
    @Test
    void theGreedyChoiceIsThePapers() {
        int[] shape = {9, 13};
        int[] sizes = {3, 4};
        double[] costs = Problems.values(2, shape);
        Problem problem = Problems.tensor(costs, shape).withEta(0.1);
        double[][] a = {problem.marginals().get(0).weights(), problem.marginals().get(1).weights()};
        double[] plan =
                IntStream.range(0, 117).mapToDouble(e -> Math.exp(-costs[e] / 0.1) * a[0][e / 13] * a[1][e % 13])
                .toArray();
        Options options = TIGHT.withMethod(Method.GREEDY).withBatch(Batch.of(sizes)).withMaxIterations(40);
        Solution solution = Greenkhorn.solve(problem, options.withListener(progress -> {
            double[][] r = {new double[9], new double[13]};
            for (int e = 0; e < plan.length; e++) {
                r[0][e / 13] += plan[e];
                r[1][e % 13] += plan[e];
            }
            int[][] batches = new int[2][];
            double[] sums = new double[2];
            for (int k = 0; k < 2; k++) {
                double[] scores = new double[shape[k]];
                for (int j = 0; j < scores.length; j++) {
                    scores[j] = a[k][j] * Math.log(a[k][j] / r[k][j]) - a[k][j] + r[k][j];
                }
                batches[k] = IntStream.range(0, shape[k]).boxed().sorted(Comparator.comparingDouble(j -> -scores[j]))
                        .limit(sizes[k]).mapToInt(j -> j).sorted().toArray();
                sums[k] = Arrays.stream(batches[k]).mapToDouble(j -> scores[j]).sum();
            }
            int k = sums[1] > sums[0] ? 1 : 0;
            assertThat(progress.marginal()).isEqualTo(k);
            assertThat(progress.batch()).isEqualTo(batches[k]);
            for (int e = 0; e < plan.length; e++) {
                int j = k == 0 ? e / 13 : e % 13;
                plan[e] *= Arrays.binarySearch(batches[k], j) < 0 ? 1 : a[k][j] / r[k][j];
            }
        }));
        assertThat(solution.iterations()).isEqualTo(40);
        assertThat(solution.plan().toArray()).containsExactly(plan, within(1e-13));
    }

    @Test
    void tiesGoToTheLowestMarginalThenTheLowestIndex() {
        List<String> steps = new ArrayList<>();
        Problem flat = Problem.of(CostTensor.of(new int[] {5, 5, 5}, index -> 1)).withEta(1);
        Greenkhorn.solve(flat, TIGHT.withMethod(Method.GREEDY).withBatch(Batch.of(2)).withMaxIterations(2)
                .withListener(p -> steps.add(p.marginal() + " " + Arrays.toString(p.batch()))));
        assertThat(steps).containsExactly("0 [0, 1]", "0 [2, 3]");
    }

    /** With ‖C‖ = η = 1 and ε = 1/100, (4.6) is 2 + 7500·⌈n/τ⌉ and (4.8) is 1 + 4000. */
    @Test
    void iterationBounds() {
        Problem problem = Problem.of(SWAP).withEta(1);
        Options greedy = Options.defaults().withMethod(Method.GREEDY).withTolerance(0.01);
        assertThat(Greenkhorn.solve(problem, greedy.withBatch(Batch.of(1))).iterationBound()).hasValue(15002);
        assertThat(Greenkhorn.solve(problem, greedy.withBatch(Batch.of(2))).iterationBound()).hasValue(4001);
        assertThat(Greenkhorn.solve(problem).iterationBound()).isEmpty();
        assertThat(Greenkhorn.solve(Problems.tensor(1, 4, 4, 4), greedy).iterationBound()).isEmpty();
        assertThat(Greenkhorn.solve(Problem.of(CostTensor.of(new double[][] {{-1, 1}})), greedy).iterationBound())
                .isEmpty();
    }

    /**
     * Janati et al. 2020, for N(0, 1) against N(1, 0.25) at η = 1. On a fine grid, a Gaussian's sums are its integrals.
     */
    @Test
    void twoGaussians() {
        double[][] line = IntStream.range(-200, 200).mapToObj(j -> new double[] {j / 20.0}).toArray(double[][]::new);
        Problem problem = Problem.of(
                Measure.of(line, Arrays.stream(line).mapToDouble(x -> Math.exp(-x[0] * x[0] / 2)).toArray()),
                Measure.of(line, Arrays.stream(line).mapToDouble(x -> Math.exp(-2 * Math.pow(x[0] - 1, 2))).toArray()));
        for (Method method : Method.values()) {
            assertThat(Greenkhorn.solve(problem.normalized().withEta(1),
                    Options.defaults().withMethod(method).withTolerance(1e-12)).klObjective())
                    .isCloseTo(1.8725719238, within(1e-10));
        }
    }

    /** Without entropy, m electrons uniform on [0, 1] keep 1/m apart. Entropy adds at most η·(m − 1)·log n to that. */
    @Test
    void electronsOnALine() {
        Measure line = Measure.uniform(
                IntStream.range(0, 24).mapToObj(j -> new double[] {(j + 0.5) / 24}).toArray(double[][]::new));
        for (int m = 2; m <= 4; m++) {
            double limit = new double[] {2, 7.5, 52.0 / 3}[m - 2];
            double before = Double.POSITIVE_INFINITY;
            for (double eta : new double[] {0.1, 0.01, 0.001}) {
                Solution solution = Greenkhorn.solve(
                        Problem.of(Collections.nCopies(m, line)).withMetric(Metric.COULOMB).withEta(eta),
                        Options.defaults().withTolerance(1e-9));
                assertThat(solution.converged()).isTrue();
                assertThat(solution.transportCost()).isLessThan(before)
                        .isBetween(limit - 1e-6, limit + eta * (m - 1) * Math.log(24));
                before = solution.transportCost();
            }
        }
    }
}
