package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.DecisionLog;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Startup;
import dev.greenkhorn.internal.engine.Workload;
import dev.greenkhorn.internal.engine.device.DeviceLog;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.engine.device.Speed;
import dev.greenkhorn.internal.engine.device.SpeedProbe;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import dev.greenkhorn.internal.gpu.Accelerator;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import dev.greenkhorn.internal.gpu.AcceleratorProvider;
import dev.greenkhorn.internal.gpu.OpenClProvider;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.accelerated.ListedPlan;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Which device auto takes, among stand-ins that state a real device engine's demand and have given speeds. */
class AutoDeviceTest {
    private static final Speed CORE = new Speed(1.4e9, 6e8, 0);
    private static final Speed FAST = new Speed(2e11, 5e10, 1e-4);
    private static final Speed MODEST = new Speed(2e10, 5e9, 1e-4);
    private static final Speed SLOW = new Speed(5e8, 2e8, 1e-4);
    private static final Options OPTIONS = Options.defaults().withThreads(1);
    private static final Problem LARGE = Problems.clouds(1, 3, 20_000, 20_000).withEta(1);

    private final List<String> probed = new ArrayList<>();
    private final List<String> measured = new ArrayList<>();
    private List<String> notes = List.of();

    /** A runtime with one GPU. */
    private final class Card extends AcceleratorProvider {
        private final String kind;
        private final Speed speed;
        private Startup startup = Startup.OF_DRIVER;
        private boolean integrated;
        private boolean doubles = true;
        private long bufferBytes = 1L << 32;

        Card(String kind, Speed speed) {
            this.kind = kind;
            this.speed = speed;
        }

        @Override
        public String kind() {
            return kind;
        }

        @Override
        public Startup startup() {
            return startup;
        }

        @Override
        public Engine openOnLatentGrid(int device, Instance instance, LatentGrid grid, int threads) {
            return open(device, instance, threads);
        }

        @Override
        public List<Hardware> devices() {
            probed.add(kind);
            return List.of(new Hardware("a stand-in", true, integrated));
        }

        @Override
        protected List<Accelerator> listAccelerators() {
            throw new AssertionError("a stand-in runs no kernel");
        }

        @Override
        protected Traits traits(int device) {
            return new Traits("a stand-in", true, doubles, 256, 32, bufferBytes);
        }

        @Override
        public Engine open(int device, Instance instance, int threads) {
            Engine real = CpuProvider.scalar(instance, 1);
            return (Engine) Proxy.newProxyInstance(Engine.class.getClassLoader(), new Class<?>[] {Engine.class},
                    (proxy, method, args) -> method.getName().equals("name") ? kind : method.invoke(real, args));
        }
    }

    private Engines engines(Card... cards) {
        return new Engines(Stream.<EngineProvider>concat(Stream.of(new CpuProvider()), Stream.of(cards)).toList(),
                (provider, device, threads) -> {
                    measured.add(provider.kind());
                    Speed speed = provider instanceof Card card ? card.speed : CORE;
                    if (speed.singleRate() == 0) {
                        throw new DeviceUnavailableException("CL_OUT_OF_RESOURCES");
                    }
                    return speed;
                });
    }

    /** Opens the engine that a solve would, and returns its kind. */
    private String choice(Engines engines, Problem problem, Options options) {
        PreparedProblem prepared = PreparedProblem.of(problem, true);
        int[] batch = options.batch().sizes(prepared.instance().shape(), options.method(), true);
        DeviceLog log = new DeviceLog();
        Run run = new Run(options, engines);
        SolveSettings controls = run.controls(batch, prepared);
        try (Engine engine = run.opener(prepared, controls, log).apply(prepared.instance())) {
            String kind = engine.name().split("[ ,]", -1)[0];
            notes = log.notes();
            return kind;
        }
    }

    @Test
    void aSeriesIsWeighedWholeAndChoosesItsDeviceOnce() {
        Problem problem = Problems.clouds(1, 5, 3500, 3500).withEta(1);
        Options options = OPTIONS.withTolerance(0.1);
        Engines engines = engines(new Card("opencl", FAST));
        assertThat(choice(engines, problem, options)).isEqualTo("cpu");
        try (OrdinarySolves series = new OrdinarySolves(new Run(options, engines))) {
            assertThat(series.solve(problem, 0.1, Optional.empty()).solution().engine()).isEqualTo("opencl");
            probed.clear();
            assertThat(series.solve(problem.withEta(2), 0.1, Optional.empty()).solution().engine())
                    .isEqualTo("opencl");
            assertThat(probed).isEmpty();
        }
    }

    private String choice(Card card, Problem problem, Options options) {
        return choice(engines(card), problem, options);
    }

    @Test
    void aSmallProblemLoadsNoDriverAndTimesNothing() {
        Problem small = Problems.clouds(1, 3, 3000, 3000).withEta(1);
        assertThat(choice(new Card("opencl", FAST), small, OPTIONS)).isEqualTo("cpu");
        assertThat(probed).isEmpty();
        assertThat(measured).isEmpty();
    }

    @Test
    void aLargeProblemGoesToTheFasterSideAndTheNoteGivesBothEstimates() {
        assertThat(choice(new Card("opencl", FAST), LARGE, OPTIONS)).isEqualTo("opencl");
        // 4·10⁸ entries: 31 passes at 1.4·10⁹ a second and one at 6·10⁸ take 9.5 s.
        assertThat(notes).singleElement().asString()
                .startsWith("opencl:0 should be fastest, by these estimates: cpu 9.5 s, opencl:0 1.1 s");
        assertThat(choice(new Card("opencl", SLOW), LARGE, OPTIONS)).isEqualTo("cpu");
        assertThat(notes).singleElement().asString().startsWith("cpu should be fastest").contains("single precision");
    }

    @Test
    void startingAndCompilingAreCountedOnceInAProcess() {
        Engines engines = engines(new Card("opencl", FAST));
        Problem middling = Problems.clouds(1, 3, 5000, 5000).withEta(1);
        assertThat(choice(engines, middling, OPTIONS)).isEqualTo("cpu");
        assertThat(choice(engines, LARGE, OPTIONS)).isEqualTo("opencl");
        assertThat(choice(engines, middling, OPTIONS)).isEqualTo("opencl");
        assertThat(choice(engines, Problems.clouds(1, 4, 5000, 5000).withEta(1), OPTIONS)).isEqualTo("cpu");
        assertThat(notes).singleElement().asString().contains("compiling");
        assertThat(measured).containsExactly("cpu", "opencl");
    }

    @Test
    void aMatrixIsNotStreamedButGoesToACardThatHoldsIt() {
        Problem matrix = Problem.of(CostTensor.of(new int[] {6000, 6000}, at -> (at[0] ^ at[1]) % 7)).withEta(1);
        assertThat(choice(new Card("opencl", FAST), matrix, OPTIONS)).isEqualTo("cpu");
        assertThat(probed).isEmpty();

        Options longSolve = OPTIONS.withMethod(Method.CYCLIC);
        Card cramped = new Card("opencl", FAST);
        cramped.bufferBytes = 1L << 27;
        assertThat(choice(cramped, matrix, longSolve)).isEqualTo("cpu");
        assertThat(notes).singleElement().asString().contains("at least", "for copying");
        assertThat(measured).doesNotContain("opencl");
        assertThat(choice(new Card("opencl", FAST), matrix, longSolve)).isEqualTo("opencl");
    }

    @Test
    void slowOrMissingDoublesCountAsMuchAsTheSolveNeedsThem() {
        Options exact = OPTIONS.withPrecision(Precision.DOUBLE);
        Card consumer = new Card("opencl", new Speed(2e10, 2e10 / 64, 1e-4));
        assertThat(choice(consumer, LARGE, OPTIONS)).isEqualTo("opencl");
        assertThat(choice(consumer, LARGE, exact)).isEqualTo("cpu");
        assertThat(notes).singleElement().asString().contains("for double precision)");

        Card without = new Card("opencl", FAST);
        without.doubles = false;
        assertThat(choice(without, LARGE, OPTIONS)).isEqualTo("opencl");
        assertThat(choice(without, LARGE, exact)).isEqualTo("cpu");
        assertThat(notes).singleElement().asString().contains("for double precision on the CPU");
    }

    @Test
    void smallBatchesStayOnTheCpuIfLatencyOutweighsTheirSums() {
        Problem problem = Problems.clouds(1, 3, 6000, 6000).withEta(1);
        Options greedy = OPTIONS.withMethod(Method.GREEDY);
        assertThat(choice(new Card("opencl", FAST), problem, greedy)).isEqualTo("opencl");
        assertThat(choice(new Card("opencl", FAST), problem, greedy.withBatch(Batch.of(1)))).isEqualTo("cpu");
        assertThat(notes).singleElement().asString().contains("latency");
    }

    @Test
    void theShortcutsOfTheCpuCount() {
        Card card = new Card("opencl", MODEST);
        assertThat(choice(card, LARGE, OPTIONS)).isEqualTo("opencl");
        assertThat(choice(card, LARGE.withEta(1e-5), OPTIONS)).as("skipped tiles").isEqualTo("cpu");
        assertThat(choice(card, Problems.clouds(1, 3, 500, 500, 500).withEta(1), OPTIONS)).as("products")
                .isEqualTo("cpu");
        assertThat(choice(card, Problems.clouds(1, 3, 500, 500, 500, 500).withGraph(Graph.cycle()).withEta(1), OPTIONS))
                .as("a cycle's matrix products").isEqualTo("cpu");
        Measure grid = Measure.uniform(IntStream.range(0, 150 * 150)
                .mapToObj(i -> new double[] {i % 150, Math.floorDiv(i, 150)}).toArray(double[][]::new));
        assertThat(choice(card, Problem.of(grid, grid).withEta(1e4), OPTIONS)).as("grids").isEqualTo("cpu");
    }

    @Test
    void theEdgesOfATreeShareTheStart() {
        Card card = new Card("opencl", FAST);
        // The CPU takes 1.25 s for each edge, and a card takes 3 s to start.
        Problem twoEdges = Problems.clouds(1, 3, 5000, 5000, 5000).withGraph(Graph.chain()).withEta(1);
        Problem threeEdges = Problems.clouds(1, 3, 5000, 5000, 5000, 5000).withGraph(Graph.chain()).withEta(1);
        assertThat(choice(card, twoEdges, OPTIONS)).isEqualTo("cpu");
        assertThat(choice(card, threeEdges, OPTIONS)).isEqualTo("opencl");
    }

    @Test
    void aDiscreteCardComesBeforeAnIntegratedOneOfAnEarlierRuntime() {
        Card integrated = new Card("tornado", FAST);
        integrated.integrated = true;
        Engines engines = engines(integrated, new Card("opencl", MODEST));
        assertThat(choice(engines, LARGE, OPTIONS)).isEqualTo("opencl");
        assertThat(notes).anyMatch(note -> note.startsWith("tornado:0 passed over: it is integrated"));
        assertThat(engines.survey()).filteredOn(DeviceStatus::picked).extracting(DeviceStatus::device)
                .containsExactly(Device.of("opencl:0"));
        assertThat(choice(engines(integrated, new Card("opencl", SLOW)), LARGE, OPTIONS)).isEqualTo("tornado");
    }

    @Test
    void theFasterOfTwoCardsWinsAndOneThatFailsItsTimingIsPassedOver() {
        Options longSolve = OPTIONS.withMethod(Method.CYCLIC);
        assertThat(choice(engines(new Card("tornado", MODEST), new Card("opencl", FAST)), LARGE, longSolve))
                .isEqualTo("opencl");
        assertThat(choice(engines(new Card("tornado", new Speed(0, 0, 0)), new Card("opencl", MODEST)), LARGE, OPTIONS))
                .isEqualTo("opencl");
        assertThat(notes).contains("tornado:0 passed over: CL_OUT_OF_RESOURCES");
    }

    @Test
    void eachRuntimePaysItsOwnStartAndTheQuickerIsTriedFirst() {
        Card late = new Card("tornado", FAST);
        late.startup = new Startup(12, 6);
        assertThat(choice(late, LARGE, OPTIONS)).as("9.5 s on the CPU").isEqualTo("cpu");
        assertThat(probed).isEmpty();
        assertThat(choice(engines(late, new Card("opencl", MODEST)), LARGE, OPTIONS)).isEqualTo("opencl");
        assertThat(probed).startsWith("opencl");
        assertThat(measured).doesNotContain("tornado");
    }

    @Test
    void aNamedDeviceIsMeasuredOnceAndOnlyForALongSolve() {
        Engines engines = engines(new Card("opencl", FAST));
        Workload work = new Workload(1, 30, 1, 30, 1);
        Instance small = PreparedProblem.of(Problems.clouds(1, 3, 300, 300), true).instance();
        try (Engine engine = engines.open(Device.OPENCL, small, 1, work, new DeviceLog())) {
            assertThat(engine.speedup(true)).isEqualTo(1);
        }
        assertThat(measured).isEmpty();
        Instance large = PreparedProblem.of(LARGE, true).instance();
        try (Engine engine = engines.open(Device.OPENCL, large, 1, work, new DeviceLog())) {
            assertThat(engine.speedup(true)).isEqualTo(FAST.singleRate() / CORE.singleRate());
            assertThat(engine.speedup(false)).isEqualTo(FAST.doubleRate() / CORE.doubleRate());
            assertThat(ListedPlan.newtonPrice(large, 1, 20_000, engine.speedup(true)))
                    .as("a fast card puts off Newton steps").isGreaterThan(ListedPlan.newtonPrice(large, 1, 20_000,
                            1));
        }
        assertThat(measured).containsExactly("opencl");
    }

    @Test
    void aCardSumsDenselyWhereThatBeatsItsLatentGrid() {
        Instance instance = PreparedProblem.of(Problems.clouds(1, 3, 100_000, 100_000).withEta(0.05), true)
                .aimingAt(1e-6, new int[] {100_000, 100_000}).instance();
        assertThat(instance.latent()).isPresent();
        assertThat(wayOn(SLOW, instance)).isEqualTo("latent grid");
        assertThat(wayOn(new Speed(1e14, 1e14, 1e-4), instance)).isEqualTo("dense");
    }

    private String wayOn(Speed speed, Instance instance) {
        DecisionLog decisions = new DecisionLog();
        engines(new Card("opencl", speed)).open(Device.OPENCL, instance.reportingTo(decisions), 1,
                new Workload(0.05, 300, 1, 300, 1), new DeviceLog()).close();
        return decisions.decisions().stream().filter(decision ->
                decision.topic() == Decision.Topic.SUMMATION).findFirst()
                .orElseThrow().choice();
    }

    /** No speed is asserted, but a probe that ran no pass would give one beyond any hardware. */
    @Test
    void theProbeTimesRealEngines() {
        Subject.installed(Device.OPENCL);
        for (EngineProvider provider : List.of(new CpuProvider(), new OpenClProvider())) {
            Speed speed = SpeedProbe.measure(provider, 0, 1);
            assertThat(speed.singleRate()).isStrictlyBetween(0.0, 1e13);
            assertThat(speed.doubleRate()).isPositive();
            assertThat(speed.latency() > 0).isEqualTo(provider.kind().equals("opencl"));
        }
    }
}
