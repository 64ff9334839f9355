package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.Device;
import dev.greenkhorn.DeviceStatus;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Capabilities;
import dev.greenkhorn.internal.engine.Capabilities.Role;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.EngineProvider.Hardware;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.PairJobs;
import dev.greenkhorn.internal.engine.Summation;
import dev.greenkhorn.internal.engine.Workload;
import dev.greenkhorn.internal.engine.device.DevicePolicy.Task;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens the engine for a solve: on the device that the caller named, or on the one that {@link AutoChoice} picks. */
public final class Engines {
    private static final Logger LOG = LoggerFactory.getLogger(Engines.class);
    private static final Engines INSTALLED = new Engines(
            ServiceLoader.load(EngineProvider.class, Engines.class.getClassLoader()).stream()
                    .map(ServiceLoader.Provider::get).toList(),
            SpeedProbe::measure);

    final ProviderRegistry registry;
    final DeviceTrust trust = new DeviceTrust();
    final DevicePolicy policy;

    /** A lookup among these providers, under which auto takes the fastest device, by the speeds that a meter finds. */
    public Engines(List<EngineProvider> providers, Speed.Meter meter) {
        registry = new ProviderRegistry(providers);
        policy = new TimeModel(registry, meter);
    }

    /** A lookup under which auto times nothing, and gives any cost of {@code gpuEntries} or more to the first GPU. */
    public Engines(List<EngineProvider> providers, double gpuEntries) {
        registry = new ProviderRegistry(providers);
        policy = new DevicePolicy.FirstGpu(gpuEntries);
    }

    /** The lookup among the providers on the class path. */
    public static Engines installed() {
        return INSTALLED;
    }

    /**
     * Opens the named device, or for auto the best for a single pass.
     *
     * @param notes is told why each better device was passed over, and of each that fails mid-solve
     */
    public Engine open(Device device, Instance instance, int threads, Consumer<String> notes) {
        return open(device, instance, threads, Workload.PASS_BY_PASS, new DeviceLog(notes));
    }

    /** Opens the named device, or for auto the best for this work. */
    public Engine open(Device device, Instance instance, int threads, Workload work, DeviceLog log) {
        if (instance.summation(capabilities(device)) instanceof Summation.Graph graph) {
            Route.report(instance, graph);
            Workload ofEdge = work.ofEdge(graph.rows());
            return Route.openGraph(instance, graph, edge -> open(device, edge, threads, ofEdge, log));
        }
        Task task = new Task(instance, work.repeated((double) instance.sharers() * log.solves()), threads);
        return device.equals(Device.AUTO) ? new AutoChoice(this, task, log).open()
                : named(device, task, log, "it was named");
    }

    /**
     * What a device can do, without loading its driver. Auto can do all that the CPU can. A device whose engine is not
     * installed is given every way to sum, so that the error which the user sees is the one that says what to install.
     */
    public Capabilities capabilities(Device device) {
        return device.equals(Device.AUTO) ? Capabilities.HOST
                : registry.find(device.kind()).map(EngineProvider::capabilities)
                        .orElseGet(() -> new Capabilities(Role.OTHER, Capabilities.HOST.ways()));
    }

    /** Whether a solver that needs no engine may stand in for this device. Throws if the device does not exist. */
    public boolean isHost(Device device) {
        if (capabilities(device).role() != Role.HOST) {
            return false;
        }
        device.index().ifPresent(unused -> onDevice(device, () -> hardware(device)));
        return true;
    }

    /**
     * Opens engines for queries on the GPU runtime's device that a solve used, if it used one. If the solve asked for
     * auto, the CPU takes over from a device that fails.
     */
    public Optional<Function<Instance, Engine>> forQueries(Device asked, int threads, DeviceLog solve) {
        return solve.device().map(used -> instance -> asked.equals(Device.AUTO)
                ? orCpu(used, instance, threads, solve.forQuery())
                : open(asked, instance, threads, Workload.PASS_BY_PASS, solve.forQuery()));
    }

    private Engine orCpu(Device device, Instance instance, int threads, DeviceLog log) {
        if (instance.summation() instanceof Summation.Graph graph) {
            return Route.openGraph(instance, graph, edge -> orCpu(device, edge, threads, log));
        }
        Deque<Device> spare = new ArrayDeque<>(List.of(Device.CPU));
        try {
            return new FailOver(instance, log.opened(device, unwatched(device, instance, threads)), fault -> {
                if (spare.isEmpty()) {
                    throw fault;
                }
                return unwatched(spare.remove(), instance, threads);
            }, note -> { });
        } catch (DeviceUnavailableException e) {
            LOG.warn("the CPU answers a query on the plan, because {}", e.getMessage());
            return unwatched(Device.CPU, instance, threads);
        }
    }

    /** Where a named device would run many solves, if not on this machine. */
    public Optional<PairJobs.Runner> spread(Device device, PairJobs jobs, BooleanSupplier overdue) {
        return device.equals(Device.AUTO) ? Optional.empty()
                : ProviderRegistry.guarded(() -> registry.provider(device.kind()).spread(jobs, overdue));
    }

    /** The CPU's engine, for work outside a solve. */
    public static Engine onCpu(Instance instance, int threads) {
        return INSTALLED.open(Device.CPU, instance, threads, note -> { });
    }

    private Engine unwatched(Device device, Instance instance, int threads) {
        return onDevice(device, () -> openChecked(route(device, instance),
                new Task(instance, Workload.PASS_BY_PASS, threads), new DeviceLog()));
    }

    private Route route(Device device, Instance instance) {
        EngineProvider provider = registry.provider(device.kind());
        // A cost that the device cannot take is refused before its driver is loaded.
        int index = provider.capabilities().takes(instance.cost()) ? ProviderRegistry.indexOf(provider, device) : 0;
        return Route.of(provider, index, instance);
    }

    private static <T> T onDevice(Device device, Supplier<T> call) {
        try {
            return call.get();
        } catch (DeviceUnavailableException e) {
            throw new DeviceUnavailableException("device " + device + " cannot run: " + e.getMessage(), e);
        }
    }

    /** Opens a route, once its device has passed its check. */
    Engine openChecked(Route route, Task task, DeviceLog log) {
        log.starting(() -> {
            trust.check(route, task.single());
            return route;
        });
        return route.open(task.threads(), log.overdue());
    }

    Engine named(Device device, Task task, DeviceLog log, String reason) {
        Instance instance = task.instance();
        Route usual = onDevice(device, () -> log.starting(() -> route(device, instance)));
        Gpu gpu = new Gpu(usual.provider(), usual.index(), false);
        boolean measures = ProviderRegistry.reachesGpus(usual.provider()) && policy.repaysMeasuring(gpu, task);
        Route route = measures ? onDevice(device, () -> log.starting(() -> policy.route(gpu, task))) : usual;
        Engine engine = onDevice(device, () -> openChecked(route, task, log));
        route.report(reason);
        if (!ProviderRegistry.reachesGpus(route.provider())) {
            return engine;
        }
        return new FailOver(instance, log.opened(device, engine), fault -> {
            throw new DeviceUnavailableException("device " + device + " failed mid-solve: " + fault.getMessage()
                    + "; with the device set to auto, a solve carries on elsewhere", fault);
        }, note -> { }).measuredBy(single -> measures ? log.starting(() -> policy.speedup(gpu, task, single)) : 1);
    }

    /** What a named device is. */
    public Hardware hardware(Device device) {
        EngineProvider provider = registry.provider(device.kind());
        return ProviderRegistry.guarded(provider::devices).get(ProviderRegistry.indexOf(provider, device));
    }

    /** Probes and checks every device, in auto's order of preference. */
    public List<DeviceStatus> survey() {
        return new DeviceSurvey(registry, trust).run();
    }
}
