package dev.greenkhorn.exact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Decision;
import dev.greenkhorn.Device;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Plan;
import dev.greenkhorn.PlanBarycenter;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Progress;
import dev.greenkhorn.Solution;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Graph.Edge;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each method at η = 0 for three or more marginals, held to a proof by duality that visits every tuple. */
class ExactManyTest {
    private static final int SEEDS = Integer.getInteger("greenkhorn.exactSeeds", 4);
    private static final Graph UNEVEN = Graph.of(List.of(new Edge(0, 1, 2), new Edge(0, 2, 0.5), new Edge(3, 1, 1),
            new Edge(2, 3, 3), new Edge(1, 2, 1)));
    private static final Graph FOREST = Graph.of(List.of(new Edge(3, 0, 2), new Edge(3, 1, -1), new Edge(2, 4, 1)));

    /** A kind of problem, and words of the decision that must be taken for it. */
    enum Kind {
        LINE("lie on a line", seed -> ManyProblem.clouds(seed, 4, 5, 1, Metric.SQEUCLIDEAN, UNEVEN)),
        LINE_OF_DISTANCES("lie on a line", seed -> ManyProblem.clouds(seed, 3, 9, 1, Metric.CITYBLOCK, Graph.cycle())),
        CHAIN("is a tree", seed -> ManyProblem.clouds(seed, 4, 6, 3, Metric.SQEUCLIDEAN, Graph.chain())),
        STAR("is a tree", seed -> ManyProblem.clouds(seed, 4, 6, 2, Metric.CITYBLOCK, Graph.star())),
        FOREST_ON_A_LINE("is a tree", seed -> ManyProblem.clouds(seed, 6, 3, 1, Metric.SQEUCLIDEAN, FOREST)),
        TREE_OF_MATRICES("is a tree",
                seed -> ManyProblem.factors(seed, 4, 6, new int[][] {{2, 0}, {1}, {1, 2}, {2}, {3, 1}})),
        TRIPLES("min-sum",
                seed -> ManyProblem.factors(seed, 7, 3, new int[][] {{2, 0, 1}, {3}, {2, 3, 4}, {6, 5, 4}})),
        TENSOR("scans", seed -> ManyProblem.tensor(seed, 4, 5)),
        MATCHING("scans", seed -> ManyProblem.clouds(seed, 3, 12, 6, Metric.SQEUCLIDEAN, Graph.complete())),
        PLANE("centres", seed -> ManyProblem.clouds(seed, 6, 9, 2, Metric.SQEUCLIDEAN, Graph.complete())),
        CYCLE("min-sum", seed -> ManyProblem.clouds(seed, 7, 3, 2, Metric.CITYBLOCK, Graph.cycle())),
        FREE_CENTRE("min-sum", seed -> ManyProblem.clouds(seed, 5, 5, 2, Metric.SQEUCLIDEAN, Graph.star()).withFree(0)),
        FREE_AXES("scans", seed -> ManyProblem.tensor(seed, 4, 4).withFree(1, 2)),
        ONE_FIXED("scans", seed -> ManyProblem.tensor(seed, 2, 6).withFree(0));

        final String reason;
        @SuppressWarnings("ImmutableEnumChecker") // The lambdas capture nothing.
        final LongFunction<ManyProblem> problems;

        Kind(String reason, LongFunction<ManyProblem> problems) {
            this.reason = reason;
            this.problems = problems;
        }
    }

    @ParameterizedTest
    @EnumSource
    void provesTheOptimum(Kind kind) {
        for (int seed = 1; seed <= SEEDS; seed++) {
            ManyProblem many = kind.problems.apply(seed);
            Solution solution = Greenkhorn.solve(many.problem());
            many.assertOptimal(solution);
            assertThat(solution.decisions()).extracting(Decision::reason).anyMatch(why -> why.contains(kind.reason));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"CHAIN", "MATCHING", "FREE_CENTRE"})
    void boundsHoldAtEveryStopAndTheSolveResumes(Kind kind) {
        ManyProblem many = kind.problems.apply(2);
        List<Progress> rounds = new ArrayList<>();
        double optimum = Greenkhorn.solve(many.problem(), Options.defaults().withListener(rounds::add)).transportCost();
        for (int steps = 0; steps < 3; steps++) {
            Solution cut = Greenkhorn.solve(many.problem(), Options.defaults().withMaxIterations(steps));
            assertThat(cut.stop()).isEqualTo(Solution.Stop.ITERATION_LIMIT);
            assertThat(cut.lowerBound().orElseThrow()).isLessThanOrEqualTo(optimum);
            assertThat(cut.upperBound().orElseThrow()).isCloseTo(many.costOfPlan(cut), within(1e-9));
            assertThat(rounds.get(steps).dualObjective().orElse(optimum)).isLessThanOrEqualTo(optimum);
            many.assertOptimal(Greenkhorn.solve(many.problem(),
                    Options.defaults().withWarmStart(rounds.get(steps).potentials().orElseThrow(), steps + 1)));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"LINE", "CHAIN", "TENSOR"})
    void aNamedDeviceFindsTheStart(Kind kind) {
        ManyProblem many = kind.problems.apply(2);
        Solution solution = Greenkhorn.solve(many.problem(), Options.defaults().withDevice(Device.REFERENCE));
        many.assertOptimal(solution);
        assertThat(solution.engine()).startsWith("reference");
    }

    @Test
    void everyQueryReadsTheListOfTuples() {
        ManyProblem many = Kind.LINE.problems.apply(2);
        Solution solution = Greenkhorn.solve(many.problem());
        Plan plan = solution.plan();
        int[] shape = plan.shape();
        double[][][] x = many.problem().marginals().stream().map(Measure::points).toArray(double[][][]::new);
        double[][] coupling = new double[shape[3]][shape[1]];
        double[] slope = new double[shape[3]];
        int[] tuple = new int[shape.length];
        for (double mass : plan.toArray()) {
            assertThat(plan.rounded().at(tuple)).isEqualTo(mass);
            coupling[tuple[3]][tuple[1]] += mass;
            slope[tuple[3]] += 2 * mass * (4 * x[3][tuple[3]][0] - x[1][tuple[1]][0] - 3 * x[2][tuple[2]][0]);
            Tuples.next(tuple, shape);
        }
        for (int i = 0; i < shape[3]; i++) {
            double[] row = coupling[i];
            double moment = IntStream.range(0, row.length).mapToDouble(j -> row[j] * x[1][j][0]).sum();
            assertThat(plan.coupling(3, 1)[i]).containsExactly(row, within(1e-14));
            assertThat(row[plan.bestPartners(3, 1)[i]]).isEqualTo(Arrays.stream(row).max().orElseThrow());
            assertThat(plan.apply(3, 1, x[1])[i][0]).isCloseTo(moment, within(1e-13));
            assertThat(plan.barycentricMap(3, 1)[i][0]).isCloseTo(moment / Arrays.stream(row).sum(), within(1e-13));
            assertThat(solution.pointGradient(3)[i][0]).isCloseTo(slope[i], within(1e-12));
        }
        Plan.Entry heaviest = plan.top(1).get(0);
        assertThat(Arrays.stream(plan.sample(10_000, 1))
                .filter(drawn -> Arrays.stream(drawn).boxed().toList().equals(heaviest.index())).count() / 1e4)
                .isCloseTo(heaviest.mass() / solution.mass(), within(0.02));
    }

    @ParameterizedTest
    @EnumSource(names = {"LINE", "CHAIN", "MATCHING"})
    void aNewPointGoesWhereOneOfNoWeightDoes(Kind kind) {
        Problem problem = kind.problems.apply(2).problem();
        Plan plan = Greenkhorn.solve(problem).plan();
        Measure own = problem.marginals().get(0);
        int weightless = IntStream.range(0, own.size()).filter(j -> own.weights()[j] == 0).findFirst().orElseThrow();
        assertThat(plan.barycentricMap(0, 2, own.points())[weightless])
                .isEqualTo(plan.barycentricMap(0, 2)[weightless]);
    }

    /** With edge weights λ_k·λ_l, the least Σ w_k·W₂²(a_k, q) is the optimum over (Σλ)². */
    @Test
    void theBarycenterAttainsTheLeastMeanOfSquaredDistances() {
        double[] lambdas = {1, 2, 5};
        Graph products = Graph.of(List.of(new Edge(0, 1, 2), new Edge(0, 2, 5), new Edge(1, 2, 10)));
        for (int dimension : new int[] {1, 2, 5}) {
            ManyProblem many = ManyProblem.clouds(dimension, 3, 8, dimension, Metric.SQEUCLIDEAN, products);
            Solution solution = Greenkhorn.solve(many.problem());
            many.assertOptimal(solution);
            PlanBarycenter found = solution.plan().barycenter();
            Measure mean = Measure.of(found.points(), found.weights());
            assertThat(IntStream.range(0, 3).mapToDouble(k -> lambdas[k] / 8 * Greenkhorn
                    .solve(Problem.of(many.problem().marginals().get(k), mean).withEta(0)).transportCost()).sum())
                    .isCloseTo(solution.transportCost() / 64, within(1e-11));
            assertThat(found.blur()).isZero();
        }
    }

    /** Any two axes have a plan. But only tuples with one 1 are allowed, and the weights ask for 1.5 on average. */
    @Test
    void refusesATensorThatHasNoPlan() {
        Problem problem = Problem.of(CostTensor.of(new int[] {2, 2, 2},
                tuple -> Arrays.stream(tuple).sum() <= 1 ? 1 : Double.POSITIVE_INFINITY)).withEta(0);
        assertThatThrownBy(() -> Greenkhorn.solve(problem)).isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("infeasible");
    }

    @Test
    void refusesAtOnceWhatNoSearchCouldFinish() {
        Problem problem = ManyProblem.clouds(2, 12, 30, 5, Metric.SQEUCLIDEAN, Graph.complete()).problem();
        assertThatThrownBy(() -> Greenkhorn.solve(problem)).isInstanceOf(InvalidProblemException.class)
                .hasMessageContainingAll("too large", "width 11");
    }

    /** Uniform clouds of one size on a line: the optimum is the mean cost of the tuples of equal rank. */
    @Test
    void sortsLongLines() {
        Random random = new Random(1);
        double[][] sorted = new double[8][];
        List<Measure> clouds = IntStream.range(0, sorted.length).mapToObj(k -> {
            double[] x = random.doubles(5000).map(u -> Math.pow(u, 1 + k)).toArray();
            sorted[k] = Arrays.stream(x).sorted().toArray();
            return Measure.uniform(Arrays.stream(x).mapToObj(u -> new double[] {u}).toArray(double[][]::new));
        }).toList();
        double expected = Graph.complete().edges(sorted.length).stream().mapToDouble(edge -> IntStream.range(0, 5000)
                .mapToDouble(j -> Math.pow(sorted[edge.from()][j] - sorted[edge.to()][j], 2)).average().orElseThrow())
                .sum();
        Solution solution = Greenkhorn.solve(Problem.of(clouds).withEta(0));
        assertThat(solution.lowerBound().orElseThrow()).isCloseTo(expected, within(1e-12));
        assertThat(solution.plan().top(Integer.MAX_VALUE)).hasSize(5000);
    }
}
