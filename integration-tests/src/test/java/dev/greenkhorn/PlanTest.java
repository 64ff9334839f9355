package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Named.named;

import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What is read off a plan without storing it, against sums over the oracle's whole tensor. */
class PlanTest {
    private static final Options TIGHT = Options.defaults().withTolerance(1e-12);

    static Stream<Named<Problem>> problems() {
        List<Measure> five = new ArrayList<>(Problems.measures(1, 2, 6, 5, 7, 4, 6));
        five.set(1, Measure.of(five.get(1).points(), new double[] {0.5, 0, 0.2, 0.3, 0}));
        Problem many = Problem.of(five).withEta(0.1);
        double[] costs = Arrays.stream(Problems.values(2, 120)).map(c -> c > 0.85 ? Double.POSITIVE_INFINITY : c)
                .toArray();
        return Stream.of(
                named("two clouds", Problem.of(five.subList(0, 2)).withEta(0.05)),
                named("three clouds", Problem.of(five.subList(0, 3)).withEta(0.1).withMetric(Metric.EUCLIDEAN)),
                named("chain", many.withGraph(Graph.chain())),
                named("free star", many.withGraph(Graph.star()).withFree(0)),
                named("cycle", Problems.clouds(3, 2, 6, 5, 7, 5, 6).withEta(0.1).withGraph(Graph.cycle())),
                named("cycle with a tail", many.withGraph(Graph.of(List.of(new Graph.Edge(0, 1, 1),
                        new Graph.Edge(1, 2, 1), new Graph.Edge(2, 3, 0.5), new Graph.Edge(3, 4, 1),
                        new Graph.Edge(4, 2, -0.3))))),
                named("unbalanced", Problem.of(five.subList(0, 2)).withEta(0.05).withUnbalanced(0.4)),
                named("matrix", Problems.tensor(costs, 10, 12).withEta(0.1)),
                named("tensor", Problems.tensor(costs, 4, 5, 6).withEta(0.1)));
    }

    private static double[][] coupling(Plan oracle, int k, int l) {
        int[] shape = oracle.shape();
        double[][] coupling = new double[shape[k]][shape[l]];
        int[] index = new int[shape.length];
        for (double mass : oracle.toArray()) {
            coupling[index[k]][index[l]] += mass;
            Tuples.next(index, shape);
        }
        return coupling;
    }

    @Test
    void refusesAMatrixOfTheWrongShape() {
        Plan plan = Greenkhorn.solve(Problems.clouds(1, 2, 3, 2)).plan();
        for (double[][] matrix : new double[][][] {{}, {{1, 2}}, {{}, {}}, {{1, 2}, {3}}, {{1}, {Double.NaN}}}) {
            assertThatThrownBy(() -> plan.apply(0, 1, matrix)).isInstanceOf(InvalidProblemException.class)
                    .hasMessageContaining("a row for each of the 2 points");
        }
    }

    @ParameterizedTest
    @MethodSource("problems")
    void everyPairHasTheOraclesCoupling(Problem problem) {
        Plan plan = Greenkhorn.solve(problem, TIGHT).plan();
        Plan oracle = Subject.ORACLE.solve(problem, TIGHT).plan();
        int[] shape = plan.shape();
        for (int pair = 0; pair < shape.length * shape.length; pair++) {
            int k = pair / shape.length;
            int l = pair % shape.length;
            if (k == l) {
                continue;
            }
            double[][] expected = coupling(oracle, k, l);
            double[] vector = Problems.values(pair, shape[l]);
            double[][] found = plan.coupling(k, l);
            double[] product = plan.apply(k, l, vector);
            double[][] matrix = Problems.points(new Random(pair), shape[l], 4);
            double[][] products = plan.apply(k, l, matrix);
            int[] partners = plan.bestPartners(k, l);
            double[][] map = problem.tensor().isPresent() ? null : plan.barycentricMap(k, l);
            for (int i = 0; i < shape[k]; i++) {
                double[] row = expected[i];
                double total = Arrays.stream(row).sum();
                assertThat(found[i]).containsExactly(row, within(1e-10));
                assertThat(product[i]).isCloseTo(dot(row, j -> vector[j]), within(1e-10));
                assertThat(products[i]).containsExactly(
                        IntStream.range(0, 4).mapToDouble(c -> dot(row, j -> matrix[j][c])).toArray(), within(1e-10));
                assertThat(partners[i]).isEqualTo(total == 0 ? -1
                        : IntStream.range(0, row.length).reduce((a, b) -> row[b] > row[a] ? b : a).getAsInt());
                if (map != null && total > 0) {
                    double[][] points = problem.marginals().get(l).points();
                    assertThat(map[i][1]).isCloseTo(dot(row, j -> points[j][1]) / total, within(1e-9));
                }
            }
        }
    }

    private static double dot(double[] row, IntToDoubleFunction values) {
        return IntStream.range(0, row.length).mapToDouble(j -> row[j] * values.applyAsDouble(j)).sum();
    }

    @ParameterizedTest
    @MethodSource("problems")
    void theTopEntriesAreTheLargest(Problem problem) {
        Plan plan = Greenkhorn.solve(problem, TIGHT).plan();
        double[] descending = Arrays.stream(Subject.ORACLE.solve(problem, TIGHT).plan().toArray()).map(x -> -x).sorted()
                .map(x -> -x).filter(x -> x > 0).toArray();
        for (int count : new int[] {1, 15, 100_000}) {
            List<Plan.Entry> top = plan.top(count);
            assertThat(top.stream().mapToDouble(Plan.Entry::mass).toArray())
                    .containsExactly(Arrays.stream(descending).limit(count).toArray(), within(1e-10));
            assertThat(top).extracting(Plan.Entry::index).doesNotHaveDuplicates();
            top.forEach(entry -> assertThat(plan.at(entry.index().stream().mapToInt(j -> j).toArray()))
                    .isCloseTo(entry.mass(), withinPercentage(1e-8)));
            assertThat(plan.massOutside(top)).isCloseTo(Arrays.stream(descending).skip(count).sum(), within(1e-9));
        }
    }

    /** Each count of the first and last marginals' pairs is binomial, and within five of its standard deviations. */
    @ParameterizedTest
    @MethodSource("problems")
    void samplesFollowThePlan(Problem problem) {
        Solution solution = Greenkhorn.solve(problem, TIGHT);
        int last = problem.marginals().size() - 1;
        int[][] samples = solution.plan().sample(40_000, 7);
        assertThat(solution.plan().sample(40_000, 7)).isDeepEqualTo(samples);
        double[][] expected = coupling(Subject.ORACLE.solve(problem, TIGHT).plan(), 0, last);
        int[][] counts = new int[expected.length][expected[0].length];
        Arrays.stream(samples).forEach(tuple -> counts[tuple[0]][tuple[last]]++);
        for (int i = 0; i < counts.length; i++) {
            for (int j = 0; j < counts[i].length; j++) {
                double mean = samples.length * expected[i][j] / solution.mass();
                assertThat((double) counts[i][j]).isCloseTo(mean, within(mean == 0 ? 0 : 5 * Math.sqrt(mean) + 2));
            }
        }
    }

    /** To one of two points at ±1, the map is x ↦ tanh(2x/η) when the source is symmetric. */
    @Test
    void newPointsAreMappedByTheClosedForm() {
        Plan plan = Greenkhorn.solve(Problem.of(Measure.uniform(new double[][] {{99.7}, {100.3}}),
                Measure.uniform(new double[][] {{-1}, {1}})).withEta(0.5), TIGHT).plan();
        double[][] mapped = plan.barycentricMap(0, 1, new double[][] {{100.1}, {-5000}});
        assertThat(mapped[0][0]).isCloseTo(Math.tanh(0.4), within(1e-10));
        assertThat(mapped[1][0]).isEqualTo(-1);
    }

    /** On a line, with equal weights and a convex cost, the unregularised optimum pairs the points in order. */
    @ParameterizedTest
    @MethodSource("graphs")
    void roundingIsFeasibleAndBracketsTheOptimum(int m, Graph graph) {
        Random random = new Random(m);
        double[][] lines = IntStream.range(0, m).mapToObj(k -> random.doubles(6, k, k + 1).sorted().toArray())
                .toArray(double[][]::new);
        double optimum = graph.edges(m).stream().flatMapToDouble(edge -> IntStream.range(0, 6)
                .mapToDouble(j -> Math.pow(lines[edge.from()][j] - lines[edge.to()][j], 2) / 6)).sum();
        Problem problem = Problem.of(Arrays.stream(lines).map(line -> Measure.uniform(
                Arrays.stream(line).mapToObj(x -> new double[] {x}).toArray(double[][]::new))).toList())
                        .withGraph(graph);
        for (long steps : new long[] {2, Long.MAX_VALUE}) {
            RoundedPlan rounded = Greenkhorn.solve(problem.withEta(1e-3), Options.defaults().withMaxIterations(steps))
                    .plan().rounded();
            Cost cost = PreparedProblem.of(problem, false).fullCost();
            double[][] marginals = new double[m][6];
            double total = 0;
            int[] index = new int[m];
            for (double mass : rounded.toArray()) {
                assertThat(mass).isNotNegative();
                IntStream.range(0, m).forEach(k -> marginals[k][index[k]] += mass);
                total += mass * cost.at(index);
                Tuples.next(index, cost.shape());
            }
            assertThat(Arrays.stream(marginals).flatMapToDouble(Arrays::stream))
                    .allSatisfy(mass -> assertThat(mass).isCloseTo(1.0 / 6, within(1e-12)));
            assertThat(rounded.upperBound()).isCloseTo(total, within(1e-10));
            assertThat(optimum).isBetween(rounded.lowerBound() - 1e-12, rounded.upperBound() + 1e-12);
            if (steps > 2) {
                assertThat(rounded.upperBound() - rounded.lowerBound()).isLessThan(1e-3 * m * Math.log(6));
            }
        }
    }

    static Stream<Object[]> graphs() {
        return Stream.of(new Object[] {2, Graph.complete()}, new Object[] {3, Graph.complete()},
                new Object[] {5, Graph.chain()}, new Object[] {5, Graph.cycle()});
    }
}
