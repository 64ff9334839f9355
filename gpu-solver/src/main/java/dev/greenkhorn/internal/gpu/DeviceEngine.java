package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.StepReport;
import dev.greenkhorn.internal.engine.StepRequest;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.engine.contract.Operation;
import dev.greenkhorn.internal.engine.device.Route;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import dev.greenkhorn.internal.gpu.contract.DeviceContractor;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.query.BlockScan;
import dev.greenkhorn.internal.gpu.query.BlockSum;
import dev.greenkhorn.internal.gpu.query.CostBlocks;
import dev.greenkhorn.internal.gpu.sparse.SparseQueries;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The engine over any {@link Accelerator}. It gives each call to the single-precision kernels where they will do, and
 * otherwise to the double-precision ones, or to the CPU if the device has no doubles. Each is made on first use.
 */
public final class DeviceEngine implements Engine {
    private static final Logger LOG = LoggerFactory.getLogger(DeviceEngine.class);
    /** A table of costs is built in about the time of this many passes without one. */
    private static final int CALLS_BEFORE_TABLE = 2;

    private final String name;
    private final Accelerator accelerator;
    private final Instance instance;
    private final int threads;
    private final double launchScale;
    private final boolean doubles;
    /** For sum and scan, which need double precision and two marginals. */
    private final Optional<CostBlocks> blocks;
    /** The same for a sparse cost. */
    private final Optional<SparseQueries> entries;
    private final List<DeviceContractor> contractors = new ArrayList<>();
    private @Nullable Engine single;
    private @Nullable Engine exact;
    /** The engine that last wrote the marginals. Another must compute them before it can take a step. */
    private @Nullable Engine current;
    private TimedTraffic ofClosedEngines = TimedTraffic.NONE;
    /** The calls that remain before the engine in double precision is replaced by one with a table, or 0. */
    private int untabledCalls;
    private boolean suitsSingle;
    /** The η at which single precision last wasted a launch. */
    private double failedEta;

    /** The CPU's contractor under the name of a device without doubles, which says that the CPU stands in. */
    private record StandIn(String name, Contractor cpu) implements Contractor {
        @Override
        public int rows() {
            return cpu.rows();
        }

        @Override
        public void run(int rows, List<Operation> operations) {
            cpu.run(rows, operations);
        }

        @Override
        public void close() {
            cpu.close();
        }
    }

    /** Takes the device's name, such as {@code tornado:0}, and the most host threads to use. */
    public DeviceEngine(String device, Accelerator accelerator, Instance instance, int threads) {
        this(device, accelerator, instance, threads, 1);
    }

    /** With launches {@code launchScale} times as long as usual. */
    DeviceEngine(String device, Accelerator accelerator, Instance instance, int threads, double launchScale) {
        Traits traits = accelerator.traits();
        doubles = traits.doubles();
        name = device + " (" + traits.description() + (doubles ? ")" : "; double precision on the CPU)");
        this.accelerator = accelerator;
        this.instance = instance;
        this.threads = threads;
        this.launchScale = launchScale;
        // A problem that the device cannot hold is refused here, before anything is loaded.
        Real widest = doubles ? Real.DOUBLE : Real.FLOAT;
        new SlotLayout(instance.shape(), CostPlacement.of(instance, widest, traits.bufferBytes()).dimension(), widest,
                traits.bufferBytes());
        suitsSingle = FloatRange.holds(instance.cost());
        entries = instance.cost().sparse().filter(cost -> doubles)
                .map(cost -> new SparseQueries(accelerator, instance, launchScale));
        blocks = doubles && instance.marginals() == 2 && entries.isEmpty()
                ? Optional.of(new CostBlocks(accelerator, instance, launchScale)) : Optional.empty();
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void recompute(Iterate iterate) {
        run(iterate, engine -> {
            engine.recompute(iterate);
            current = engine;
        });
    }

    @Override
    public void recompute(Iterate iterate, int k, int[] points, int count) {
        run(iterate, engine -> engine.recompute(iterate, k, points, count));
    }

    @Override
    public void balance(Iterate iterate, int k) {
        run(iterate, engine -> {
            engine.balance(iterate, k);
            current = engine;
        });
    }

    @Override
    public void project(Iterate iterate, int k, int[] batch, int count) {
        run(iterate, engine -> takeOver(engine, iterate).project(iterate, k, batch, count));
    }

    @Override
    public Optional<StepReport> step(Iterate iterate, int k, int[] batch, int count, StepRequest request) {
        return call(iterate, engine -> takeOver(engine, iterate).step(iterate, k, batch, count, request));
    }

    @Override
    public double evaluate(Iterate iterate) {
        Engine engine = exact();
        current = engine;
        return engine.evaluate(iterate);
    }

    @Override
    public Optional<double[][]> sum(Iterate iterate, Sum sum) {
        return blocks.filter(cost -> !(sum instanceof Sum.Weighted)).flatMap(cost -> BlockSum.means(cost, iterate, sum))
                .or(() -> entries.flatMap(cost -> cost.sum(iterate, sum)));
    }

    @Override
    public Optional<Contractor> contractor(Layout layout) {
        if (!doubles) {
            return layout.isWhole() ? exact().contractor(layout).map(cpu -> new StandIn(name, cpu)) : Optional.empty();
        }
        Optional<DeviceContractor> opened = DeviceContractor.open(name, accelerator, layout, launchScale);
        opened.ifPresent(contractors::add);
        return opened.map(Contractor.class::cast);
    }

    @Override
    public Optional<EntryList> scan(Scan scan) {
        return blocks.flatMap(cost -> BlockScan.list(cost, scan, threads))
                .or(() -> entries.flatMap(cost -> cost.scan(scan)));
    }

    /** The kernels are exact, but the CPU that stands in for missing doubles may sum over a latent grid. */
    @Override
    public double errorBound() {
        return doubles ? 0 : instance.latent().map(choice -> choice.grid().errorBound()).orElse(0.0);
    }

    @Override
    public void verify(Iterate iterate) {
        run(iterate, engine -> engine.verify(iterate));
    }

    @Override
    public Optional<TimedTraffic> traffic() {
        return Optional.of(ofClosedEngines.plus(trafficOf(single)).plus(trafficOf(exact))
                .plus(blocks.map(CostBlocks::traffic).orElse(TimedTraffic.NONE))
                .plus(contractors.stream().map(DeviceContractor::traffic).reduce(TimedTraffic.NONE, TimedTraffic::plus))
                .plus(entries.map(SparseQueries::traffic).orElse(TimedTraffic.NONE)));
    }

    @Override
    public void close() {
        Engine last = exact;
        ofClosedEngines = ofClosedEngines.plus(trafficOf(last));
        exact = null;
        current = null;
        CostBlocks ofQueries = blocks.orElse(null);
        SparseQueries ofEntries = entries.orElse(null);
        try (last; ofQueries; ofEntries) {
            closeSingle();
        }
        LOG.debug("{}: {}", name, ofClosedEngines);
    }

    private Engine takeOver(Engine engine, Iterate iterate) {
        if (!engine.equals(current)) {
            engine.recompute(iterate);
            iterate.summary = null;
            current = engine;
        }
        return engine;
    }

    private void run(Iterate iterate, Consumer<Engine> operation) {
        call(iterate, engine -> {
            operation.accept(engine);
            return engine;
        });
    }

    private <T> T call(Iterate iterate, Function<Engine, T> operation) {
        if (iterate.single && suitsSingle && iterate.eta != failedEta && FloatRange.holds(iterate.eta)) {
            try {
                if (single == null) {
                    single = load(instance, Real.FLOAT);
                }
                return operation.apply(single);
            } catch (FloatRangeException e) {
                // Without doubles, every change of engine costs a pass on the CPU.
                failedEta = e.costly || !doubles || iterate.summary != null ? iterate.eta : failedEta;
            }
        }
        return operation.apply(exact());
    }

    private Engine exact() {
        if (untabledCalls > 0 && --untabledCalls == 0) {
            closeExact();
        } else if (exact == null && single != null && doubles && CostPlacement.of(instance, Real.DOUBLE,
                accelerator.traits().bufferBytes()).isTableByChoice()) {
            // A solve in single precision usually ends with one pass in double, which repays no table.
            exact = load(instance.sharedBy(Integer.MAX_VALUE), Real.DOUBLE);
            untabledCalls = CALLS_BEFORE_TABLE;
            return exact;
        }
        if (exact == null) {
            if (doubles && instance.cost().fromPoints().isEmpty()) {
                // The device never holds a tensor twice.
                suitsSingle = false;
                closeSingle();
            }
            exact = doubles ? load(instance, Real.DOUBLE) : Route.of(new CpuProvider(), 0, instance).open(threads);
        }
        return exact;
    }

    private Engine load(Instance sharing, Real real) {
        return new KernelEngine(name, instance, new DeviceSums(accelerator, sharing, real, launchScale), real);
    }

    private void closeExact() {
        Engine engine = exact;
        ofClosedEngines = ofClosedEngines.plus(trafficOf(engine));
        exact = null;
        if (engine != null) {
            engine.close();
        }
    }

    private void closeSingle() {
        Engine engine = single;
        ofClosedEngines = ofClosedEngines.plus(trafficOf(engine));
        single = null;
        if (engine != null) {
            engine.close();
        }
    }

    private static TimedTraffic trafficOf(@Nullable Engine engine) {
        return engine == null ? TimedTraffic.NONE : engine.traffic().orElse(TimedTraffic.NONE);
    }
}
