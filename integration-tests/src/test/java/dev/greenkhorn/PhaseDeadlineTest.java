package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.cli.report.Watch;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.engine.Deadline;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.formats.output.RunSummary;
import dev.greenkhorn.internal.pictures.PlanPicture;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each phase looks at the deadline, by a clock that stands still until that phase reads it. */
class PhaseDeadlineTest {
    private static final Duration LIMIT = Duration.ofMinutes(1);
    private static final Options OPTIONS =
            Options.defaults().withDevice(Device.CPU).withThreads(1).withTimeLimit(LIMIT);

    /** It jumps by an hour when it is first read from inside a method, given as {@code Class.method} or its start. */
    private static final class Clock implements LongSupplier {
        private final String phase;
        private volatile long now;

        Clock(String phase) {
            this.phase = "." + phase;
        }

        @Override
        public long getAsLong() {
            if (now == 0 && StackWalker.getInstance().walk(frames ->
                    frames.anyMatch(frame -> (frame.getClassName() + "." + frame.getMethodName()).contains(phase)))) {
                now = Duration.ofHours(1).toNanos();
            }
            return now;
        }
    }

    private static Run runningOutIn(String phase, Options options) {
        return new Run(options, Engines.installed(), Deadline.start(() -> false, Optional.of(LIMIT), new Clock(phase)));
    }

    private static double[][] points(int seed, int count, int dimension) {
        SplittableRandom random = new SplittableRandom(seed);
        return Stream.generate(() -> random.doubles(dimension).toArray()).limit(count).toArray(double[][]::new);
    }

    private static Problem clouds(int count, int dimension) {
        return Problem.of(Measure.uniform(points(1, count, dimension)), Measure.uniform(points(2, count, dimension)));
    }

    private static Problem named(String name) {
        return switch (name) {
            case "matrix" -> Problem.of(CostTensor.of(points(1, 300, 300)));
            case "plane" -> clouds(4000, 2).withEta(0.1);
            case "wide" -> clouds(400, 5).withMetric(Metric.EUCLIDEAN);
            default -> clouds(1200, 2);
        };
    }

    @ParameterizedTest
    @CsvSource({"matrix, PreparedProblem.", "plane, LatentGrid.of", "plane, CloudCells.",
            "plane, GaussTransform.spread",
        "plane, GaussTransform.gather", "wide, WorkerPool"})
    void aSolveWithNoTimeForAPassHasNoFigures(String problem, String phase) {
        Solution solution = Greenkhorn.solve(named(problem), runningOutIn(phase, OPTIONS));

        assertThat(solution.stop()).isEqualTo(Stop.TIME_LIMIT);
        assertThat(solution.isMeasured()).isFalse();
        assertThat(new double[] {solution.marginalError(), solution.transportCost(), solution.objective(),
            solution.klObjective(), solution.mass()}).containsOnly(Double.POSITIVE_INFINITY);
        assertThat(solution.notes()).singleElement().asString().contains("no figures");
    }

    @Test
    void thePlanCanStillBeQueriedWhenTheTimeIsUp() {
        Solution cut = Greenkhorn.solve(named("wide"), runningOutIn("WorkerPool", OPTIONS));
        Solution noSteps = Greenkhorn.solve(named("wide"), OPTIONS.withMaxIterations(0));

        assertThat(cut.eta()).isEqualTo(noSteps.eta());
        assertThat(cut.plan().barycentricMap(0, 1)).isDeepEqualTo(noSteps.plan().barycentricMap(0, 1));
    }

    @ParameterizedTest
    @CsvSource({"wide, CoarseToFine.transform, false", "tiles, CpuScan.byTiles, false", "wide, Pricing.cheapest, false",
        "wide, Pricing.violating, false", "wide, NetworkSimplex.pivotAll, false", "wide, ExactSolver.takes, true"})
    void anExactSolveGivesAPlanAndOnlyTheBoundsItFound(String name, String phase, boolean bounded) {
        Problem problem = named(name).withEta(0);
        double optimum = Greenkhorn.solve(problem, OPTIONS).transportCost();
        Solution solution = Greenkhorn.solve(problem, runningOutIn(phase, OPTIONS));

        assertThat(solution.stop()).isEqualTo(Stop.TIME_LIMIT);
        assertThat(solution.marginalError()).isLessThan(1e-12);
        assertThat(solution.upperBound().orElseThrow()).isFinite().isGreaterThan(optimum);
        assertThat(solution.lowerBound().orElseThrow()).isLessThan(optimum);
        assertThat(Double.isFinite(solution.lowerBound().orElseThrow())).isEqualTo(bounded);
    }

    @Test
    void theSolvesOfADivergenceShareOneClock() {
        long[] now = {0};
        Options options = OPTIONS.withListener(step -> now[0] = LIMIT.toNanos() + 1);
        Divergence divergence = Divergence.solve(named("wide"),
                new Run(options, Engines.installed(), Deadline.start(() -> false, Optional.of(LIMIT), () -> now[0])));

        assertThat(divergence.solutions()).extracting(Solution::iterations).containsExactly(1L, 0L, 0L);
        assertThat(divergence.value()).isFinite();
    }

    @ParameterizedTest
    @ValueSource(strings = {"WorkerPool", "SymmetricSinkhorn"})
    void aDivergenceWithATermMissingHasNoValue(String phase) {
        Divergence divergence = Divergence.solve(named("wide"), runningOutIn(phase, OPTIONS));

        assertThat(divergence.stop()).isEqualTo(Stop.TIME_LIMIT);
        assertThat(divergence.value()).isEqualTo(Double.POSITIVE_INFINITY);
    }

    @ParameterizedTest
    @ValueSource(strings = {"fixed", "star", "free"})
    void aBarycenterIsCutInsideAPass(String kind) {
        BarycenterProblem fixed = BarycenterProblem.of(clouds(400, 5).marginals()).withEta(0.1);
        BarycenterProblem problem = Map.of("fixed", fixed, "star", fixed.withKind(BarycenterProblem.Kind.STAR),
                "free", fixed.withFreeSupport(200)).getOrDefault(kind, fixed);
        Barycenter found = BarycenterSolves.solve(problem, runningOutIn("WorkerPool", OPTIONS));

        assertThat(found.stop()).isEqualTo(Stop.TIME_LIMIT);
        assertThat(found.transportCost()).isEqualTo(Double.POSITIVE_INFINITY);
        assertThat(RunSummary.of(found, Wording.JAVA).isMeasured()).isFalse();
    }

    @Test
    void theSearchForAChainsLargestEntriesIsCutShort() {
        Plan plan = Greenkhorn.solve(Problems.clouds(1, 2, 30, 30, 30, 30).withGraph(Graph.chain()), OPTIONS).plan();
        try (Watch watch = new Watch(OPTIONS, false, new PrintWriter(new StringWriter()), new Clock("BestTuples"))) {
            assertThat(watch.find("cut.csv", () -> plan.top(1000))).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"Plan.top", "Plan.bestPartners", "Plan.barycentricMap", "Plan.rounded", "Plan.coupling",
        "Plan.sample", "Solution.pointGradient", "PlanPicture."})
    void aCommandLeavesOutAQueryThatIsCutShort(String phase) {
        Problem problem = named("wide");
        Solution solution = Greenkhorn.solve(problem, OPTIONS);
        Function<Plan, Object> query = plan -> switch (phase) {
            case "Plan.top" -> plan.top(10);
            case "Plan.bestPartners" -> plan.bestPartners(0, 1);
            case "Plan.barycentricMap" -> plan.barycentricMap(0, 1);
            case "Plan.rounded" -> plan.rounded();
            case "Plan.coupling" -> plan.coupling(0, 1);
            case "Plan.sample" -> plan.sample(100, 0);
            case "Solution.pointGradient" -> solution.pointGradient(0);
            default -> PlanPicture.of(problem, plan, 0, 1, false);
        };
        StringWriter err = new StringWriter();
        try (Watch watch = new Watch(OPTIONS, false, new PrintWriter(err), new Clock(phase))) {
            assertThat(watch.find("first.csv", () -> 1)).contains(1);
            assertThat(watch.find("cut.csv", () -> query.apply(solution.plan()))).isEmpty();
            assertThat(watch.find("last.csv", () -> 1)).isEmpty();
            assertThat(watch.status(solution, Wording.JAVA)).isEqualTo(3);
        }
        assertThat(err.toString()).contains("--time-limit left no time for cut.csv, last.csv");
        assertThat(Arrays.stream(solution.plan().coupling(0, 1)).flatMapToDouble(Arrays::stream).sum())
                .isCloseTo(1, within(1e-5));
    }
}
