package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.greenkhorn.Decision.Topic;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.device.Engines;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.slf4j.LoggerFactory;

/** The path that a problem of each kind takes, as its result reports it. */
class DecisionsTest {
    private static final Options CPU = Options.defaults().withDevice(Device.CPU);
    private static final Options ONE_STEP = CPU.withMethod(Method.CYCLIC).withMaxIterations(1);
    private static final Device FIRST_CPU = Device.of("cpu:0");
    private static final Problem SMALL = Problems.clouds(1, 2, 30, 40).withEta(0.1);

    private static List<String> choices(Result result, Topic topic) {
        return result.decisions().stream().filter(decision -> decision.topic() == topic).map(Decision::choice).toList();
    }

    private static Measure grid(int side) {
        return Measure.uniform(IntStream.range(0, side * side)
                .mapToObj(i -> new double[] {i % side, Math.floorDiv(i, side)}).toArray(double[][]::new));
    }

    private static CostTensor diagonal() {
        return CostTensor.sparse(2, 2, new int[] {0, 1}, new int[] {0, 1}, new double[] {1, 2});
    }

    static Stream<Arguments> ways() {
        return Stream.of(arguments("dense", "1200 entries", "cpu (", SMALL),
                arguments("dense", "60 entries", "cpu (", Problems.tensor(1, 3, 4, 5).withEta(1)),
                arguments("dense", "1800 entries", "cpu (", Problems.clouds(1, 2, 30, 30, 2).withEta(1)),
                arguments("sparse", "2 of its 4 pairs", "cpu (", Problem.of(diagonal()).withEta(1)),
                arguments("pair products", "27000 entries", "cpu (", Problems.clouds(1, 5, 30, 30, 30).withEta(1)),
                arguments("grid of points", "axis by axis", "on a grid", Problem.of(grid(20), grid(20)).withEta(9)),
                arguments("latent grid", "nodes", "latent grid", Problems.clouds(1, 1, 5000, 5000).withEta(0.1)),
                arguments("graph", "on a tree sum 1200 entries, in place of 160000; the edges are dense", "tree",
                        Problems.clouds(1, 2, 20, 20, 20, 20).withGraph(Graph.chain()).withEta(1)),
                arguments("graph", "round a cycle", "cycle",
                        Problems.clouds(1, 2, 20, 20, 20, 20, 20).withGraph(Graph.cycle()).withEta(1)),
                arguments("graph", "the edges are dense (1), grid of points (1)", "on a grid",
                        Problem.of(grid(20), grid(20), grid(5)).withGraph(Graph.chain()).withEta(9)));
    }

    @ParameterizedTest(name = "{0}: {1}")
    @MethodSource("ways")
    void eachKindOfProblemIsSummedInItsOwnWay(String way, String reason, String engine, Problem problem) {
        for (Device device : List.of(Device.AUTO, Device.CPU, FIRST_CPU)) {
            Solution solution = Greenkhorn.solve(problem, ONE_STEP.withDevice(device));
            assertThat(choices(solution, Topic.DEVICE)).containsExactly("cpu");
            assertThat(solution.decisions()).filteredOn(decision -> decision.topic() == Topic.SUMMATION)
                    .singleElement().satisfies(decision -> {
                        assertThat(decision.choice()).isEqualTo(way);
                        assertThat(decision.reason()).contains(reason);
                    });
            assertThat(solution.engine()).contains(engine);
        }
    }

    @Test
    void whatIsStoredFollowsThePriceOfAnEntry() {
        Options doubles = CPU.withPrecision(Precision.DOUBLE);
        assertThat(stored(Problems.clouds(1, 3, 400, 400), doubles)).containsExactly("nothing");
        assertThat(stored(Problems.clouds(1, 3, 400, 400), CPU)).containsExactly("kernel");
        assertThat(stored(Problems.clouds(1, 5, 1800, 1800), CPU)).as("too large for a cache")
                .containsExactly("nothing");
        assertThat(stored(Problems.clouds(1, 60, 400, 400), doubles)).containsExactly("cost");
        assertThat(stored(Problems.clouds(1, 60, 400, 400), CPU)).containsExactly("cost", "kernel");
        assertThat(stored(Problems.clouds(1, 5, 30, 30, 30), CPU)).containsExactly("pair kernels");
    }

    private static List<String> stored(Problem problem, Options options) {
        return choices(Greenkhorn.solve(problem.withEta(1), options), Topic.STORAGE);
    }

    @Test
    void aDeviceSaysWhatItHolds() {
        Subject device = Subject.installed(Device.OPENCL);
        Solution clouds = device.solve(SMALL, ONE_STEP);
        assertThat(choices(clouds, Topic.DEVICE)).singleElement().asString().startsWith("opencl:");
        assertThat(choices(clouds, Topic.STORAGE)).containsOnly("nothing");
        assertThat(choices(device.solve(Problems.tensor(1, 8, 9).withEta(1), ONE_STEP), Topic.STORAGE))
                .containsOnly("cost");
    }

    @Test
    void anEasyProblemTakesOnlyLbfgsAtItsOwnEta() {
        Solution solution = Greenkhorn.solve(SMALL, CPU);
        assertThat(choices(solution, Topic.ETA)).map(Double::valueOf).containsExactly(0.1);
        assertThat(choices(solution, Topic.PRECISION)).containsExactly("double");
        assertThat(choices(solution, Topic.METHOD)).containsExactly("L-BFGS");
    }

    @Test
    void anEngineThatHasNoSinglePrecisionIsNotSaidToUseIt() {
        Problem three = Problems.clouds(1, 5, 50, 50, 50).withEta(1);
        Measure same = three.marginals().get(0);
        for (Problem problem : List.of(three, Problem.of(same, same, same).withEta(1))) {
            assertThat(choices(Greenkhorn.solve(problem, CPU), Topic.PRECISION)).containsExactly("double");
        }
    }

    @Test
    void aSharpProblemGoesDownAScheduleAndTakesNewtonSteps() {
        Solution solution = Greenkhorn.solve(Problems.clouds(1, 2, 400, 400).withEta(1e-5), CPU);
        List<Double> etas = choices(solution, Topic.ETA).stream().map(Double::valueOf).toList();
        assertThat(etas).as("its own eta is tried first").startsWith(1e-5).endsWith(3e-5, 1e-5);
        assertThat(etas.subList(1, 6)).isSortedAccordingTo(Comparator.reverseOrder()).allMatch(eta -> eta > 1e-5);
        assertThat(choices(solution, Topic.PRECISION)).containsExactly("single", "double");
        assertThat(choices(solution, Topic.METHOD)).startsWith("L-BFGS").contains("Newton");
        assertThat(solution.decisions()).extracting(Decision::step).isSorted().last()
                .matches(step -> step > 0 && step <= solution.iterations());
        assertThat(solution.decisions().toString()).as("it shows under any locale").isASCII();
    }

    @Test
    void theMethodThatWasAskedForIsTheOnlyOne() {
        assertThat(choices(Greenkhorn.solve(SMALL, CPU.withMethod(Method.GREEDY)), Topic.METHOD))
                .containsExactly("greedy");
    }

    @Test
    void theOracleSumsEverythingDensely() {
        Options oracle = ONE_STEP.withDevice(Device.of("reference:0"));
        for (Problem problem : List.of(Problems.clouds(1, 2, 9, 9, 9, 9).withGraph(Graph.chain()),
                Problem.of(diagonal()))) {
            Solution solution = Greenkhorn.solve(problem.withEta(1), oracle);
            assertThat(choices(solution, Topic.SUMMATION)).containsExactly("dense");
            assertThat(solution.engine()).isEqualTo("reference");
        }
    }

    /** Five clouds of 400 points have 10¹³ tuples, which only a latent grid can sum. */
    @Test
    void aNumberedCpuDoesAllThatTheCpuDoes() {
        Options numbered = CPU.withDevice(FIRST_CPU);
        Problem large = Problems.clouds(1, 1, 400, 400, 400, 400, 400).withEta(1);
        Solution solution = Greenkhorn.solve(large, numbered);
        assertThat(solution.converged()).isTrue();
        assertThat(solution.plan().barycentricMap(0, 1))
                .isDeepEqualTo(Greenkhorn.solve(large, CPU).plan().barycentricMap(0, 1));

        assertThat(choices(Greenkhorn.solve(SMALL.withEta(0), numbered), Topic.METHOD))
                .containsExactly("network simplex");
        assertThat(choices(histograms(numbered), Topic.STORAGE)).containsExactly("shared kernel");
    }

    @Test
    void aCpuThatDoesNotExistIsRefusedEvenWhereNoEngineIsOpened() {
        Options absent = CPU.withDevice(Device.of("cpu:1"));
        assertThatThrownBy(() -> Greenkhorn.solve(SMALL.withEta(0), absent))
                .isInstanceOf(DeviceUnavailableException.class).hasMessageContainingAll("cpu:1", "cpu:0");
        assertThatThrownBy(() -> histograms(absent)).isInstanceOf(DeviceUnavailableException.class);
    }

    private static Pairwise histograms(Options options) {
        return Greenkhorn.pairwise(Problem.of(CostTensor.of(new int[] {2, 2}, new double[] {0, 1, 1, 0})).withEta(1),
                List.of(Measure.ofWeights(new double[] {0.3, 0.7}), Measure.ofWeights(new double[] {0.6, 0.4})),
                options);
    }

    @Test
    void autoSaysWhichDeviceItTookAndWhy() {
        Engines broken = withGpu((instance, threads) -> {
            throw new DeviceUnavailableException("CL_OUT_OF_RESOURCES");
        });
        assertThat(Greenkhorn.solve(SMALL, Options.defaults(), broken).decisions().get(0)).satisfies(decision -> {
            assertThat(decision.choice()).isEqualTo("cpu");
            assertThat(decision.reason()).isEqualTo("opencl:0 passed over: CL_OUT_OF_RESOURCES");
        });
        assertThat(choices(Greenkhorn.solve(SMALL, Options.defaults(), withGpu(CpuProvider::scalar)), Topic.DEVICE))
                .containsExactly("opencl:0");
    }

    private static Engines withGpu(BiFunction<Instance, Integer, Engine> open) {
        return new Engines(List.of(new CpuProvider(), Subject.provider("opencl", true, open)), 0);
    }

    @Test
    void aDivergenceListsItsThreeSolvesOneAfterTheOther() {
        Divergence divergence = Greenkhorn.divergence(SMALL, CPU);
        List<Solution> solves = divergence.solutions();
        assertThat(divergence.decisions()).filteredOn(decision -> decision.topic() == Topic.SUMMATION)
                .extracting(Decision::step).containsExactly(0L, solves.get(0).iterations(),
                        solves.get(0).iterations() + solves.get(1).iterations());
        assertThat(divergence.decisions()).extracting(Decision::seconds).isSorted();
    }

    @Test
    void jobsOfManySolvesReportTheirPathToo() {
        List<Measure> clouds = Problems.measures(1, 2, 12, 12, 12);
        BarycenterProblem fixed = BarycenterProblem.of(clouds).withEta(0.1);
        for (Result result : List.of(Greenkhorn.pairwise(Problem.of(clouds).withEta(0.1), CPU),
                Greenkhorn.barycenter(fixed, CPU), Greenkhorn.barycenter(fixed.withFreeSupport(12), CPU))) {
            assertThat(choices(result, Topic.DEVICE)).containsExactly("cpu");
            assertThat(choices(result, Topic.SUMMATION)).containsExactly("dense");
        }
    }

    @Test
    void anOrdinarySolveLogsNothingAtInfo() {
        PrintStream original = System.err;
        ByteArrayOutputStream log = new ByteArrayOutputStream();
        System.setErr(new PrintStream(log, true, StandardCharsets.UTF_8));
        try {
            LoggerFactory.getLogger(Engines.class).info("a control");
            ways().forEach(way -> Greenkhorn.solve((Problem) way.get()[3]));
            Greenkhorn.solve(SMALL.withEta(0));
            Greenkhorn.divergence(SMALL);
            Greenkhorn.barycenter(BarycenterProblem.of(SMALL.marginals()));
            histograms(Options.defaults());
        } finally {
            System.setErr(original);
        }
        assertThat(log.toString(StandardCharsets.UTF_8).lines()).singleElement().asString().endsWith("a control");
    }
}
