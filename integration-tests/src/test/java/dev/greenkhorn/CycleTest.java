package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.cpu.contract.CpuContractor;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Workload;
import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.engine.device.Route;
import dev.greenkhorn.internal.engine.graph.GraphEngine;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.factor.MessageTree;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import dev.greenkhorn.internal.reference.ReferenceProvider;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How {@link GraphEngine} uses a contractor and the engines of its edges. */
class CycleTest {
    /** Random clouds in the plane, each joined to the next. */
    private static Instance ring(boolean closed, int... shape) {
        Random random = new Random(1);
        return ring(closed, Arrays.stream(shape).mapToObj(
                n -> new double[][] {random.doubles(n).toArray(), random.doubles(n).toArray()}));
    }

    private static Instance ring(boolean closed, Stream<double[][]> given) {
        double[][][] clouds = given.toArray(double[][][]::new);
        int m = clouds.length;
        double[][] edges = new double[m][m];
        for (int k = 0; k < (closed ? m : m - 1); k++) {
            edges[k][(k + 1) % m] = 1;
            edges[(k + 1) % m][k] = 1;
        }
        return new Instance(new PairCosts(clouds, edges, new SquaredEuclidean()), Arrays.stream(clouds)
                .map(cloud -> new Random(2).doubles(cloud[0].length, 0.01, 0.05).toArray()).toArray(double[][]::new));
    }

    private static Engine graph(Instance instance, Function<Instance, Engine> edges) {
        return new GraphEngine(instance, MessageTree.of(instance.cost()).orElseThrow(), edges);
    }

    /** The CPU's engine, with one method replaced. */
    private static Engine replacing(Instance pair, String name, Function<Object[], Object> replacement) {
        Engine real = CpuProvider.scalar(pair, 1);
        return (Engine) Proxy.newProxyInstance(Engine.class.getClassLoader(), new Class<?>[] {Engine.class},
                (proxy, method, args) -> method.getName().equals(name) ? replacement.apply(args)
                        : method.invoke(real, args));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.05, 2e-5})
    void aCycleWithNoRoomIsSummedInBlocks(double eta) {
        Instance cycle = ring(true, 36, 34, 35, 34);
        Iterate expected = new Iterate(cycle.shape(), eta);
        Arrays.setAll(expected.potentials, k -> new Random(k).doubles(cycle.shape()[k], -3, 3).toArray());
        Iterate found = new Iterate(expected);
        List<Contractor> opened = new ArrayList<>();
        try (Engine oracle = new ReferenceProvider().open(0, cycle, 1);
                Engine engine = graph(cycle, pair -> replacing(pair, "contractor", args -> {
                    opened.add(new CpuContractor((Layout) args[0], VectorOps.best(), 1, 0));
                    return Optional.of(opened.get(0));
                }))) {
            assertThat(opened.get(0).rows()).isLessThan(34);
            for (int k : new int[] {1, 3}) {
                oracle.balance(expected, k);
                engine.balance(found, k);
            }
            assertThat(engine.evaluate(found)).isCloseTo(oracle.evaluate(expected), withinPercentage(1e-7));
        }
        for (int k = 0; k < 4; k++) {
            assertThat(found.logRatios[k]).containsExactly(expected.logRatios[k], within(1e-13 / eta));
        }
    }

    @Test
    void theCpuMultipliesUnlessItsRowsAreFewOrLargeGridsAreFaster() {
        assertThat(nameOnCpu(ring(true, 30, 30, 30, 30))).endsWith("as matrix products");
        assertThat(nameOnCpu(ring(true, 3, 30, 30, 30))).endsWith("a row at a time");
        assertThat(nameOnCpu(ring(true, Stream.of(3, 12, 12, 12).map(CycleTest::grid)))).endsWith("as matrix products");
        assertThat(nameOnCpu(ring(true, Stream.of(3, 100, 100, 100).map(CycleTest::grid))))
                .contains("on a grid").endsWith("a row at a time");
    }

    private static double[][] grid(int side) {
        return new double[][] {IntStream.range(0, side * side).map(j -> j / side).asDoubleStream().toArray(),
            IntStream.range(0, side * side).map(j -> j % side).asDoubleStream().toArray()};
    }

    private static String nameOnCpu(Instance instance) {
        try (Engine engine = Engines.installed().open(Device.CPU, instance, 1, note -> { })) {
            return engine.name();
        }
    }

    @Test
    void aLongSolveOfASmallCycleMovesToTheBestLoopsWithItsMessages() {
        Instance cycle = ring(true, 30, 30, 30, 30);
        Iterate iterate = new Iterate(cycle.shape(), 0.01);
        try (Engine engine = graph(cycle, pair -> CpuProvider.scalar(pair, 1))) {
            engine.recompute(iterate);
            double first = iterate.logRatios[2][0];
            assertThat(engine.name()).contains("scalar");
            for (int pass = 1; pass < 1500; pass++) {
                iterate.potentials[1][0] = 1e-300 * pass;
                engine.recompute(iterate);
                assertThat(iterate.logRatios[2][0]).isCloseTo(first, within(1e-12));
            }
            assertThat(engine.name()).contains(VectorOps.best().name());
        }
    }

    /** Otherwise auto would give a cycle to a GPU that is slower. */
    @Test
    void theCpuPricesTheEdgeOfACycleAsAProduct() {
        Route route = Route.of(new CpuProvider(), 0, ring(false, 1000, 1000));
        Workload work = new Workload(1, 0, 30, 30, 1);
        assertThat(route.demand(work.ofEdge(1000)).doubleEntries())
                .isLessThan(1000 * route.demand(work.ofEdge(1)).doubleEntries() / 5);
    }

    @Test
    void aSolveOnSeveralThreadsRepeatsToTheBit() {
        Problem problem = Problems.clouds(1, 2, 70, 80, 75, 72, 77).withGraph(Graph.cycle()).withEta(2e-4);
        Options options = Options.defaults().withDevice(Device.CPU).withMaxIterations(20).withThreads(3);
        Solution first = Greenkhorn.solve(problem, options);
        assertThat(first.engine()).contains("3 threads", "as matrix products");
        Potentials again = Greenkhorn.solve(problem, options).potentials();
        for (int k = 0; k < 5; k++) {
            assertThat(again.get(k)).containsExactly(first.potentials().get(k));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void verifyReachesEveryEdge(boolean closed) {
        Instance instance = ring(closed, 3, 5, 6, 7, 8);
        List<Double> checked = new ArrayList<>();
        int edges = closed ? 3 : 4;
        try (Engine engine = graph(instance, pair -> replacing(pair, "verify", args -> {
            checked.add(((Iterate) args[0]).eta);
            if (checked.size() == edges) {
                throw new DeviceUnavailableException("the last edge is wrong");
            }
            return null;
        }))) {
            Iterate iterate = new Iterate(instance.shape(), 0.25);
            engine.recompute(iterate);
            assertThatThrownBy(() -> engine.verify(iterate)).hasMessage("the last edge is wrong");
        }
        assertThat(checked).hasSize(edges).containsOnly(0.25);
    }

    /** As under auto, where a device that fails its check is replaced, and the engine's name changes. */
    @Test
    void theMessagesOfADeviceThatVerifyReplacesAreComputedAgain() {
        Instance chain = ring(false, 4, 5, 6);
        Iterate expected = new Iterate(chain.shape(), 0.25);
        Iterate found = new Iterate(expected);
        try (Engine oracle = new ReferenceProvider().open(0, chain, 1);
                Engine engine = graph(chain, CycleTest::wrongUntilVerified)) {
            oracle.recompute(expected);
            engine.recompute(found);
            assertThat(found.logRatios[1][0]).isNotCloseTo(expected.logRatios[1][0], within(1e-3));
            engine.verify(found);
        }
        assertThat(found.logRatios[1]).containsExactly(expected.logRatios[1], within(1e-12));
    }

    private static Engine wrongUntilVerified(Instance pair) {
        Engine real = CpuProvider.scalar(pair, 1);
        Engine[] current = {replacing(pair, "recompute", args -> null)};
        return (Engine) Proxy.newProxyInstance(Engine.class.getClassLoader(), new Class<?>[] {Engine.class},
                (proxy, method, args) -> {
                    current[0] = method.getName().equals("verify") ? real : current[0];
                    return method.getName().equals("name") && current[0] != real ? "faulty"
                            : method.invoke(current[0], args);
                });
    }
}
