package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.gpu.OpenClProvider;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The traffic of a solve, and the queries that run on its device. OpenCL's first device stands for a GPU. */
class DeviceQueriesTest {
    private static final Options OPTIONS = Options.defaults().withMethod(Method.CYCLIC).withMaxIterations(6);
    private static final Problem PAIR = Problems.clouds(1, 3, 18, 23).withEta(0.2);
    private static final Problem CHAIN = Problems.clouds(2, 3, 18, 23, 20, 19).withGraph(Graph.chain()).withEta(0.2);

    private final List<Engine> opened = new ArrayList<>();
    private boolean opens = true;
    private int callsLeft = Integer.MAX_VALUE;
    private int scans;
    private double errorOfMeans;
    private final Engines engines =
            new Engines(List.of(new CpuProvider(), Subject.provider("opencl", true, this::open)), 0);

    private Engine open(Instance instance, int threads) {
        if (!opens) {
            throw new DeviceUnavailableException("CL_DEVICE_NOT_AVAILABLE");
        }
        Engine real = new OpenClProvider().open(0, instance, threads);
        opened.add(real);
        return (Engine) Proxy.newProxyInstance(Engine.class.getClassLoader(), new Class<?>[] {Engine.class},
                (proxy, method, args) -> {
                    if (args != null && callsLeft-- <= 0) {
                        throw new DeviceUnavailableException("CL_DEVICE_NOT_AVAILABLE");
                    }
                    Object result = method.invoke(real, args);
                    if (result instanceof Optional<?> answer && answer.isPresent()) {
                        scans += method.getName().equals("scan") ? 1 : 0;
                        if (answer.get() instanceof double[][] means) {
                            Arrays.stream(means).forEach(row -> row[0] += errorOfMeans);
                        }
                    }
                    return result;
                });
    }

    @BeforeEach
    void passTheSelfCheck() {
        Subject.installed(Device.OPENCL);
        // The device is checked once for each kind of cost and each precision, and traffic leaves that out.
        for (Problem problem : List.of(PAIR, CHAIN, Problems.tensor(8, 40, 50))) {
            Greenkhorn.solve(problem, Options.defaults(), engines);
            Greenkhorn.solve(problem, OPTIONS, engines);
        }
        opened.clear();
    }

    /** What the device's engines have counted since the last call. */
    private Traffic counted() {
        Traffic total =
                opened.stream().flatMap(engine -> engine.traffic().stream()).map(TimedTraffic::counts)
                        .reduce(Traffic.NONE, Traffic::plus);
        opened.clear();
        return total;
    }

    /** Checks a query against the CPU's answer for the same steps, and returns its launches. */
    private long launches(Problem problem, Function<Solution, double[][]> query) {
        Solution solution = Greenkhorn.solve(problem, OPTIONS, engines);
        counted();
        assertClose(query.apply(solution), query.apply(Greenkhorn.solve(problem, OPTIONS.withDevice(Device.CPU))));
        return counted().launches();
    }

    private static void assertClose(double[][] found, double[][] expected) {
        assertThat(Arrays.stream(found).flatMapToDouble(Arrays::stream).toArray())
                .containsExactly(Arrays.stream(expected).flatMapToDouble(Arrays::stream).toArray(), within(1e-11));
    }

    private static Function<Solution, double[][]> applied(int k, int l) {
        return solution -> new double[][] {
            solution.plan().apply(k, l, new Random(3).doubles(solution.plan().shape()[l], -1, 2).toArray())};
    }

    @Test
    void trafficCoversTreesPiecesAndFailedEngines() {
        for (Problem problem : List.of(PAIR, CHAIN)) {
            Traffic traffic = Greenkhorn.solve(problem, Options.defaults(), engines).traffic().orElseThrow();
            assertThat(opened.size()).isGreaterThanOrEqualTo(problem.marginals().size() > 2 ? 6 : 1);
            assertThat(traffic.launches()).isPositive();
            assertThat(traffic).isEqualTo(counted());
        }
        callsLeft = 3;
        Solution failed = Greenkhorn.solve(PAIR, OPTIONS, engines);
        assertThat(failed.engine()).startsWith("cpu");
        assertThat(failed.traffic().orElseThrow().launches()).isPositive();
        assertThat(failed.traffic()).contains(counted());
        failed.plan().barycentricMap(0, 1);
        assertThat(opened).as("engines on the failed device").isEmpty();
        assertThat(Greenkhorn.solve(PAIR, OPTIONS.withDevice(Device.CPU)).traffic()).isEmpty();
    }

    @Test
    void theEngineOfATreeSumsTheTrafficOfItsEdges() {
        Instance instance = PreparedProblem.of(CHAIN, false).instance();
        try (Engine engine = engines.open(Device.OPENCL, instance, 1, note -> { })) {
            engine.recompute(new Iterate(instance.shape(), 1));
            assertThat(opened).hasSize(3);
            assertThat(engine.traffic().map(TimedTraffic::counts)).contains(counted());
        }
    }

    @ParameterizedTest
    @EnumSource
    void aBarycenterReportsItsTraffic(BarycenterProblem.Kind kind) {
        Barycenter found = BarycenterSolves.solve(BarycenterProblem.of(PAIR.marginals()).withKind(kind).withEta(0.2),
                Options.defaults().withMaxIterations(3), engines);
        assertThat(found.traffic()).contains(counted());
    }

    @Test
    void divergencesAddUpTheirSolves() {
        Options options = Options.defaults().withDevice(Device.OPENCL).withThreads(1);
        Divergence divergence = Greenkhorn.divergence(PAIR, options);
        long each = divergence.solutions().stream().mapToLong(s -> s.traffic().orElseThrow().waits()).sum();
        assertThat(divergence.traffic().orElseThrow().waits()).isEqualTo(each);
        Pairwise table = Greenkhorn.pairwise(PAIR, options);
        assertThat(table.traffic().orElseThrow().waits()).isGreaterThanOrEqualTo(table.iterations());
        assertThat(Greenkhorn.pairwise(PAIR, options.withDevice(Device.CPU)).traffic()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void queriesOnTheDeviceMatchTheCpuUnderEveryMetric(Metric metric) {
        Problem problem = Problems.clouds(4, 2, 18, 23).withMetric(metric)
                .withEta(metric == Metric.HAVERSINE ? 20 : 0.2);
        assertThat(launches(problem, applied(1, 0))).isPositive();
        if (metric != Metric.HAVERSINE) {
            double[][] points = Problems.points(new Random(5), 1, 2);
            assertThat(launches(problem, s -> s.plan().barycentricMap(0, 1))).isPositive();
            assertThat(launches(problem, s -> s.plan().barycentricMap(1, 0, points))).isPositive();
        }
        assertThat(launches(problem, s -> s.pointGradient(0))).isPositive();
        assertThat(launches(problem, DeviceQueriesTest::partners)).isPositive();
        assertThat(launches(problem, s -> s.plan().top(30).stream().map(entry -> new double[] {entry.mass()})
                .toArray(double[][]::new))).isPositive();
    }

    @Test
    void queriesOnTheDeviceMatchTheCpuUnderEveryStructure() {
        Problem cycle = Problems.clouds(6, 3, 5, 30, 30, 30).withGraph(Graph.cycle()).withEta(0.5);
        for (Problem problem : List.of(CHAIN, cycle, Problems.clouds(7, 3, 7, 8, 9).withEta(0.5))) {
            assertThat(launches(problem, s -> s.plan().barycentricMap(0, 1))).isPositive();
            assertThat(launches(problem, applied(2, 0))).isPositive();
            assertThat(launches(problem, s -> s.pointGradient(1))).isPositive();
        }
        assertThat(launches(PAIR.withUnbalanced(1), s -> s.pointGradient(1))).isPositive();
        assertThat(launches(Problems.tensor(8, 7, 9).withEta(0.2), applied(1, 0))).isPositive();
        assertThat(launches(Problems.tensor(9, 5, 6, 7).withEta(0.2), applied(2, 0))).isPositive();
    }

    @Test
    void theDeviceMapsManyDimensionsAndVeryFarPoints() {
        assertThat(launches(Problems.clouds(1, 17, 9, 8).withEta(1), s -> s.plan().barycentricMap(0, 1))).isPositive();
        assertThat(launches(PAIR, s -> s.plan().barycentricMap(0, 1, new double[][] {{1e6, 0, 0}}))).isPositive();
    }

    @Test
    void aNamedDevicePricesForTheSimplex() {
        for (Problem problem : List.of(PAIR.withEta(0), Problems.tensor(8, 40, 50).withEta(0))) {
            scans = 0;
            Solution found = Greenkhorn.solve(problem, Options.defaults().withDevice(Device.OPENCL), engines);
            assertThat(scans).isGreaterThanOrEqualTo(2);
            assertThat(found.converged()).isTrue();
            assertThat(found.traffic()).contains(counted());
            assertThat(found.transportCost()).isCloseTo(
                    Greenkhorn.solve(problem, Options.defaults().withDevice(Device.CPU)).transportCost(),
                    within(1e-13));
        }
    }

    @Test
    void aWrongMeanOrAFailedScanIsLeftToTheCpuOrFailsANamedDevice() {
        Solution auto = Greenkhorn.solve(PAIR, OPTIONS, engines);
        Solution named = Greenkhorn.solve(PAIR, OPTIONS.withDevice(Device.OPENCL), engines);
        Solution cpu = Greenkhorn.solve(PAIR, OPTIONS.withDevice(Device.CPU));
        errorOfMeans = 1e-6;
        for (Function<Solution, double[][]> query : List.of(applied(0, 1), s -> s.pointGradient(1))) {
            assertClose(query.apply(auto), query.apply(cpu));
            assertThatThrownBy(() -> query.apply(named)).hasMessageContaining("wrong means");
        }
        callsLeft = 0;
        assertClose(partners(auto), partners(cpu));
        assertThatThrownBy(() -> partners(named)).isInstanceOf(DeviceUnavailableException.class);
    }

    private static double[][] partners(Solution solution) {
        return new double[][] {Arrays.stream(solution.plan().bestPartners(1, 0)).asDoubleStream().toArray()};
    }

    @Test
    void theCpuAnswersUnderAutoIfTheDeviceHasSinceFailed() {
        for (Problem problem : List.of(PAIR, CHAIN)) {
            opens = true;
            callsLeft = Integer.MAX_VALUE;
            Plan auto = Greenkhorn.solve(problem, OPTIONS, engines).plan();
            Plan named = Greenkhorn.solve(problem, OPTIONS.withDevice(Device.OPENCL), engines).plan();
            int last = problem.marginals().size() - 1;
            double[][] expected = auto.barycentricMap(0, last);

            callsLeft = problem.marginals().size() - 2;
            assertClose(auto.barycentricMap(0, last), expected);
            opens = false;
            assertClose(auto.barycentricMap(0, last), expected);
            assertThatThrownBy(() -> named.barycentricMap(0, last)).isInstanceOf(DeviceUnavailableException.class);
        }
    }
}
