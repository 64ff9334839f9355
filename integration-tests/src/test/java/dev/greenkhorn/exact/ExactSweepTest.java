package dev.greenkhorn.exact;

import static dev.greenkhorn.exact.SuccessiveShortestPaths.FORBIDDEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Decision;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Plan;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Solves at η = 0 against {@link SuccessiveShortestPaths}. Costs and weights are drawn as whole numbers, so that solver
 * makes no rounding error. The product gets them divided by 1000 and scaled to total 1, so it has to cope with some.
 */
class ExactSweepTest {
    private static final int SEEDS = Integer.getInteger("greenkhorn.exactSeeds", 8);
    private static final double COST_UNIT = 1000;
    private static final long STAND_IN = 1_000_000_000_000_000L;

    /** As drawn; on a line; or with one side so short that its points are hubs. */
    enum Layout { ANY, LINE, FEW }

    enum Kind {
        CLOUDS, CITYBLOCK, OUTLIERS, NEARLY_EQUAL, TIES, NEGATIVE, FORBIDDEN_PAIRS, NEAREST_NEIGHBOURS, STAND_INS,
        BLOCKS
    }

    @ParameterizedTest
    @EnumSource
    void agreesWithAnIndependentSolver(Kind kind) {
        sweep(kind, Layout.ANY);
    }

    @ParameterizedTest
    @EnumSource(names = {"CLOUDS", "CITYBLOCK", "OUTLIERS", "NEARLY_EQUAL"})
    void sortsOnALine(Kind kind) {
        sweep(kind, Layout.LINE);
        assertThat(Greenkhorn.solve(new Drawn(kind, Layout.LINE, 0).problem()).decisions())
                .extracting(Decision::choice).contains("sorting");
    }

    @ParameterizedTest
    @EnumSource(names = {"CLOUDS", "CITYBLOCK", "OUTLIERS", "TIES", "NEGATIVE", "STAND_INS"})
    void agreesAgainstAFewPoints(Kind kind) {
        sweep(kind, Layout.FEW);
    }

    /** The independent solver gets the dummy points, in whole numbers. */
    @ParameterizedTest
    @EnumSource(names = {"TIES", "NEGATIVE", "FORBIDDEN_PAIRS", "NEAREST_NEIGHBOURS"})
    void agreesOnAPartOfASparseCost(Kind kind) {
        for (int seed = 0; seed < SEEDS / 2; seed++) {
            Drawn drawn = new Drawn(kind, Layout.ANY, 8 * seed + 7);
            int n = drawn.a.length;
            int m = drawn.b.length;
            long[] a = Arrays.copyOf(drawn.a, n + 1);
            long[] b = Arrays.copyOf(drawn.b, m + 1);
            long mass = Math.min(Arrays.stream(a).sum(), Arrays.stream(b).sum()) * (1 + seed % 3) / 5;
            a[n] = Arrays.stream(drawn.b).sum() - mass;
            b[m] = Arrays.stream(drawn.a).sum() - mass;
            long[][] padded = new long[n + 1][];
            Arrays.setAll(padded, i -> i < n ? Arrays.copyOf(drawn.cost[i], m + 1) : new long[m + 1]);
            padded[n][m] = FORBIDDEN;
            double optimum = SuccessiveShortestPaths.optimum(padded, a, b).orElseThrow().doubleValue() / COST_UNIT;
            Solution solution = Greenkhorn.solve(drawn.sparseProblem().withPartial((double) mass));
            assertThat(solution.converged()).as("seed %d", seed).isTrue();
            assertThat(solution.transportCost()).as("seed %d", seed)
                    .isCloseTo(optimum, within(1e-12 * Math.abs(optimum)));
        }
    }

    private static void sweep(Kind kind, Layout layout) {
        int feasible = 0;
        for (int seed = 0; seed < SEEDS; seed++) {
            Drawn drawn = new Drawn(kind, layout, seed);
            long rows = Arrays.stream(drawn.a).sum();
            long columns = Arrays.stream(drawn.b).sum();
            Optional<BigInteger> optimum = SuccessiveShortestPaths.optimum(drawn.cost,
                    Arrays.stream(drawn.a).map(a -> a * columns).toArray(),
                    Arrays.stream(drawn.b).map(b -> b * rows).toArray());
            if (optimum.isPresent()) {
                feasible++;
                check(drawn, optimum.get().doubleValue() / COST_UNIT / (double) rows / (double) columns,
                        "seed " + seed);
            } else {
                assertThatThrownBy(() -> Greenkhorn.solve(drawn.problem()), "seed %d", seed)
                        .isInstanceOf(InvalidProblemException.class).hasMessageContaining("infeasible");
            }
        }
        assertThat(feasible).isGreaterThan(SEEDS / 3);
    }

    private static void check(Drawn drawn, double optimum, String name) {
        Solution solution = Greenkhorn.solve(drawn.problem());
        // The weights are rounded, so 1e-15 of the mass may take any cost that the plan takes.
        double slack = 1e-12 * Math.abs(optimum);
        double[] sums = new double[drawn.a.length + drawn.b.length];
        for (Plan.Entry entry : solution.plan().top(Integer.MAX_VALUE)) {
            long cost = drawn.cost[entry.index().get(0)][entry.index().get(1)];
            assertThat(cost).as(name).isNotEqualTo(FORBIDDEN);
            slack = Math.max(slack, cost == STAND_IN && optimum < 1 ? 0 : 1e-14 * (double) Math.abs(cost) / COST_UNIT);
            sums[entry.index().get(0)] += entry.mass();
            sums[drawn.a.length + entry.index().get(1)] += entry.mass();
        }
        assertThat(solution.converged()).as(name).isTrue();
        assertThat(solution.transportCost()).as(name).isCloseTo(optimum, within(slack));
        assertThat(solution.upperBound().orElseThrow()).as(name).isEqualTo(solution.transportCost());
        assertThat(solution.lowerBound().orElseThrow()).as(name)
                .isBetween(optimum - 10 * slack - 1e-20, solution.transportCost());
        assertThat(Arrays.copyOf(sums, drawn.a.length)).as(name).containsExactly(shares(drawn.a), within(1e-14));
        assertThat(Arrays.copyOfRange(sums, drawn.a.length, sums.length)).as(name)
                .containsExactly(shares(drawn.b), within(1e-14));
    }

    private static double[] shares(long[] weights) {
        double total = (double) Arrays.stream(weights).sum();
        return Arrays.stream(weights).mapToDouble(weight -> (double) weight / total).toArray();
    }

    /** A seeded problem. Three in eight are too large to list whole, and one of those may start from a coarser one. */
    private static final class Drawn {
        final Kind kind;
        final long[] a;
        final long[] b;
        final long[][] x;
        final long[][] y;
        final long[][] cost;
        private final SplittableRandom random;

        Drawn(Kind kind, Layout layout, int seed) {
            this.kind = kind;
            random = new SplittableRandom(1000L * seed + kind.name().hashCode());
            int least = seed % 8 == 7 ? 140 : seed % 4 == 2 ? 90 : 1;
            boolean paired = kind == Kind.NEARLY_EQUAL || kind == Kind.BLOCKS || random.nextBoolean();
            int n = least + random.nextInt(50);
            int m = paired ? n : least + random.nextInt(50);
            if (layout == Layout.FEW) {
                int few = 1 + random.nextInt(6);
                int many = 200 + random.nextInt(100);
                n = paired ? few : many;
                m = paired ? many : few;
            }
            int style = random.nextInt(4);
            a = weights(n, style);
            b = kind == Kind.BLOCKS ? shuffledInBlocks(a) : weights(m, style);
            int dimension = switch (layout) {
                case ANY -> 1 + random.nextInt(4);
                case LINE -> 1;
                case FEW -> 2;
            };
            x = cloud(n, dimension);
            y = cloud(m, dimension);
            for (int j = 0; kind == Kind.NEARLY_EQUAL && j < m; j++) {
                y[j] = Arrays.stream(x[j]).map(c -> c + random.nextInt(2)).toArray();
            }
            if (kind == Kind.OUTLIERS) {
                x[0][0] = 10_000_000;
                y[0][0] = random.nextBoolean() ? 10_000_003 : y[0][0];
            }
            double density = 0.1 + 0.8 * random.nextDouble();
            cost = IntStream.range(0, n).mapToObj(i -> row(i, density)).toArray(long[][]::new);
        }

        /** Uniform; within 1% of each other; uneven with zeros; or spread over seven orders of magnitude. */
        private long[] weights(int count, int style) {
            long[] weights = IntStream.range(0, count).mapToLong(j -> switch (style) {
                case 0 -> 1;
                case 1 -> 1000 + random.nextInt(10);
                case 2 -> random.nextInt(10);
                default -> 1L << random.nextInt(24);
            }).toArray();
            weights[0] = Math.max(1, weights[0]);
            return weights;
        }

        /** Other weights with the same total in each of three blocks, which rounding will make slightly unequal. */
        private long[] shuffledInBlocks(long[] weights) {
            long[] other = weights.clone();
            for (int j = 0; j + 3 < other.length; j++) {
                long moved = random.nextLong(other[j] + 1);
                other[j] -= moved;
                other[j + 3] += moved;
            }
            return other;
        }

        private long[][] cloud(int count, int dimension) {
            return IntStream.range(0, count).mapToObj(j -> random.longs(dimension, 0, 300).toArray())
                    .toArray(long[][]::new);
        }

        private long[] row(int i, double density) {
            long[] distances = Arrays.stream(y).mapToLong(point -> IntStream.range(0, point.length).mapToLong(
                    d -> Math.abs(x[i][d] - point[d])).map(gap -> kind == Kind.CITYBLOCK ? gap : gap * gap).sum())
                    .toArray();
            long reach = Arrays.stream(distances).sorted().toArray()[(int) (density * distances.length)];
            return IntStream.range(0, y.length).mapToLong(j -> switch (kind) {
                case TIES -> random.nextInt(3) * 100L;
                case NEGATIVE -> random.nextLong(-5000, 1000);
                case FORBIDDEN_PAIRS -> random.nextDouble() < density + 0.2 ? distances[j] - 9000 : FORBIDDEN;
                case NEAREST_NEIGHBOURS -> distances[j] <= reach || i == j ? distances[j] : FORBIDDEN;
                case STAND_INS -> random.nextDouble() < density / 2 ? distances[j] : STAND_IN;
                case BLOCKS -> i % 3 == j % 3 ? distances[j] : density < 0.6 ? STAND_IN : FORBIDDEN;
                default -> distances[j];
            }).toArray();
        }

        Problem problem() {
            if (kind.compareTo(Kind.NEARLY_EQUAL) <= 0) {
                // Whole coordinates keep the distances exact, so the edge's weight carries the unit.
                return Problem.of(measure(x, a), measure(y, b)).withEta(0)
                        .withGraph(Graph.of(List.of(new Graph.Edge(0, 1, 1 / COST_UNIT))))
                        .withMetric(kind == Kind.CITYBLOCK ? Metric.CITYBLOCK : Metric.SQEUCLIDEAN);
            }
            double[][] matrix = Arrays.stream(cost).map(row -> Arrays.stream(row)
                    .mapToDouble(c -> c == FORBIDDEN ? Double.POSITIVE_INFINITY : (double) c / COST_UNIT).toArray())
                    .toArray(double[][]::new);
            return Problem.of(CostTensor.of(matrix), Measure.ofWeights(shares(a)), Measure.ofWeights(shares(b)))
                    .withEta(0);
        }

        /** The allowed pairs alone, with the weights as they were drawn. */
        Problem sparseProblem() {
            int m = b.length;
            int[] pairs = IntStream.range(0, a.length * m).filter(e -> cost[e / m][e % m] != FORBIDDEN).toArray();
            return Problem.of(CostTensor.sparse(a.length, m, Arrays.stream(pairs).map(e -> e / m).toArray(),
                    Arrays.stream(pairs).map(e -> e % m).toArray(),
                    Arrays.stream(pairs).mapToDouble(e -> (double) cost[e / m][e % m] / COST_UNIT).toArray()),
                    Measure.ofWeights(Arrays.stream(a).asDoubleStream().toArray()),
                    Measure.ofWeights(Arrays.stream(b).asDoubleStream().toArray())).withEta(0);
        }

        private static Measure measure(long[][] points, long[] weights) {
            return Measure.of(Arrays.stream(points).map(point -> Arrays.stream(point).asDoubleStream().toArray())
                    .toArray(double[][]::new), shares(weights));
        }
    }
}
