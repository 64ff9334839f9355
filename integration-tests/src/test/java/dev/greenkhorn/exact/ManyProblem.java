package dev.greenkhorn.exact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Measure;
import dev.greenkhorn.Plan;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Factor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A seeded problem of several marginals at η = 0, with its cost written out again. Sizes and weights are unequal, the
 * total is not 1, and some weights are 0. Under an odd seed the numbers are whole, so costs tie and points repeat.
 */
record ManyProblem(Problem problem, ToDoubleFunction<int[]> cost) {
    private static final double TOTAL = 7.5;
    private static final double ROUNDING = 1e-9;

    /** Clouds of at least this size under a graph. */
    static ManyProblem clouds(long seed, int marginals, int size, int dimension, Metric metric, Graph graph) {
        Random random = random(seed);
        List<Measure> measures = new ArrayList<>();
        for (double[] own : weights(seed, marginals, size)) {
            double[][] points = new double[own.length][];
            Arrays.setAll(points, j -> random.doubles(dimension).map(x -> value(seed, x)).toArray());
            measures.add(Measure.of(points, own));
        }
        List<double[][]> x = measures.stream().map(Measure::points).toList();
        List<Graph.Edge> edges = graph.edges(marginals);
        return new ManyProblem(Problem.of(measures).withMetric(metric).withGraph(graph).withEta(0), tuple -> {
            double sum = 0;
            for (Graph.Edge edge : edges) {
                for (int d = 0; d < dimension; d++) {
                    double gap = x.get(edge.from())[tuple[edge.from()]][d] - x.get(edge.to())[tuple[edge.to()]][d];
                    sum += edge.weight() * (metric == Metric.CITYBLOCK ? Math.abs(gap) : gap * gap);
                }
            }
            return sum;
        });
    }

    /** A tensor with negative entries, in which about one tuple in eight is forbidden. */
    static ManyProblem tensor(long seed, int marginals, int size) {
        List<Measure> measures = Arrays.stream(weights(seed, marginals, size)).map(Measure::ofWeights).toList();
        ToDoubleFunction<int[]> cost = table(seed, 0.125, Tuples.range(marginals));
        return new ManyProblem(Problem.of(CostTensor.of(measures.stream().mapToInt(Measure::size).toArray(),
                cost::applyAsDouble), measures).withEta(0), cost);
    }

    /** Tables over these scopes. Those of several marginals forbid about one entry in twenty. */
    static ManyProblem factors(long seed, int marginals, int size, int[][] scopes) {
        List<ToDoubleFunction<int[]>> tables = new ArrayList<>();
        List<Factor> factors = new ArrayList<>();
        for (int[] scope : scopes) {
            long own = seed + 1000L * tables.size();
            double forbidden = scope.length == 1 ? 0 : 0.05;
            tables.add(table(own, forbidden, scope));
            factors.add(Factor.of(table(own, forbidden, Tuples.range(scope.length))::applyAsDouble, scope));
        }
        return new ManyProblem(Problem.ofFactors(factors, Arrays.stream(weights(seed, marginals, size))
                .map(Measure::ofWeights).toList()).withEta(0), tuple -> {
                    double sum = 0;
                    for (ToDoubleFunction<int[]> table : tables) {
                        sum += table.applyAsDouble(tuple);
                    }
                    return sum;
                });
    }

    /** Random entries that depend on some of a tuple's points. */
    private static ToDoubleFunction<int[]> table(long seed, double forbidden, int[] scope) {
        return tuple -> {
            Random own = random(Arrays.stream(scope).mapToLong(k -> tuple[k]).reduce(seed, (a, j) -> 1009 * a + j));
            return own.nextDouble() < forbidden ? Double.POSITIVE_INFINITY : value(seed, own.nextDouble()) - 1;
        };
    }

    private static Random random(long seed) {
        return new Random(seed * 0x9E3779B97F4A7C15L >>> 16);
    }

    private static double value(long seed, double uniform) {
        return seed % 2 == 0 ? 4 * uniform : Math.floor(4 * uniform);
    }

    private static double[][] weights(long seed, int marginals, int size) {
        Random random = random(-seed);
        return IntStream.range(0, marginals).mapToObj(k -> {
            double[] own = random.doubles(size + random.nextInt(3)).map(a -> 1 + value(seed, a)).toArray();
            own[random.nextInt(own.length)] *= k % 2;
            double total = Arrays.stream(own).sum();
            return Arrays.stream(own).map(a -> a / total * TOTAL).toArray();
        }).toArray(double[][]::new);
    }

    ManyProblem withFree(int... free) {
        return new ManyProblem(problem.withFree(free), cost);
    }

    /** Checks by duality, over every tuple, that the solution is optimal. It trusts nothing that the solve claims. */
    void assertOptimal(Solution solution) {
        assertThat(solution.converged()).as("%s", solution).isTrue();
        double primal = costOfPlan(solution);
        assertThat(new double[] {valueOfPotentials(solution), solution.transportCost(),
            solution.lowerBound().orElseThrow(), solution.upperBound().orElseThrow()})
                .containsExactly(new double[] {primal, primal, primal, primal}, within(ROUNDING));
        assertThat(solution.plan().top(Integer.MAX_VALUE).size())
                .isLessThan(problem.marginals().stream().mapToInt(Measure::size).sum());
    }

    /** The plan's cost, once it is seen to have the marginals. */
    double costOfPlan(Solution solution) {
        double[][] sums = Tuples.zeros(solution.plan().shape());
        double total = 0;
        for (Plan.Entry entry : solution.plan().top(Integer.MAX_VALUE)) {
            int[] tuple = entry.index().stream().mapToInt(Integer::intValue).toArray();
            assertThat(entry.mass()).isPositive().isEqualTo(solution.plan().at(tuple));
            total += entry.mass() * cost.applyAsDouble(tuple);
            IntStream.range(0, tuple.length).forEach(k -> sums[k][tuple[k]] += entry.mass());
        }
        for (int k = 0; k < sums.length; k++) {
            assertThat(solution.marginal(k)).containsExactly(sums[k], within(1e-12));
            if (problem.penalty(k) > 0) {
                assertThat(sums[k]).containsExactly(problem.marginals().get(k).weights(), within(1e-11));
            }
        }
        return total;
    }

    /** The dual value, once the potentials are seen to be feasible, and tight at each point of zero weight. */
    double valueOfPotentials(Solution solution) {
        int[] shape = solution.plan().shape();
        double[][] f = IntStream.range(0, shape.length).mapToObj(solution.potentials()::get).toArray(double[][]::new);
        double[][] a = problem.marginals().stream().map(Measure::weights).toArray(double[][]::new);
        double[][] least = Tuples.zeros(shape);
        Arrays.stream(least).forEach(own -> Arrays.fill(own, Double.POSITIVE_INFINITY));
        int[] tuple = new int[shape.length];
        do {
            double reduced = cost.applyAsDouble(tuple);
            int weightless = 0;
            for (int k = 0; k < shape.length; k++) {
                reduced -= f[k][tuple[k]];
                weightless += a[k][tuple[k]] == 0 ? 1 : 0;
            }
            for (int k = 0; k < shape.length; k++) {
                if (weightless == (a[k][tuple[k]] == 0 ? 1 : 0)) {
                    least[k][tuple[k]] = Math.min(least[k][tuple[k]], reduced);
                }
            }
        } while (Tuples.next(tuple, shape));
        double value = 0;
        for (int k = 0; k < shape.length; k++) {
            for (int j = 0; j < shape[k]; j++) {
                if (problem.penalty(k) == 0) {
                    assertThat(f[k][j]).isZero();
                } else {
                    assertThat(least[k][j]).isBetween(-ROUNDING, a[k][j] == 0 ? ROUNDING : Double.MAX_VALUE);
                    value += a[k][j] * f[k][j];
                }
            }
        }
        return value;
    }
}
