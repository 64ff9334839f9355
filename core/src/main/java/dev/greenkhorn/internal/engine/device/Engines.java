package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.Device;
import dev.greenkhorn.DeviceStatus;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.EngineProvider.Hardware;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.PairJobs;
import dev.greenkhorn.internal.engine.Workload;
import dev.greenkhorn.internal.engine.device.DevicePolicy.Task;
import dev.greenkhorn.internal.engine.graph.GraphEngine;
import dev.greenkhorn.internal.geometry.CostTree;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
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
        policy = new TimeModel(registry, trust, meter);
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
        Optional<CostTree> tree = CostTree.ifWorthwhile(instance.cost());
        boolean latent = mayUseLatentGrid(device) && instance.latent().isPresent();
        if (tree.isPresent() && !latent && !device.equals(Device.REFERENCE)) {
            Workload ofEdge = work.ofEdge(tree.get().held() < 0 ? 1 : instance.shape()[tree.get().held()]);
            return new GraphEngine(instance, tree.get(), pair -> open(device, pair, threads, ofEdge, log));
        }
        return device.equals(Device.AUTO)
                ? new AutoChoice(this, new Task(instance, work.repeated(instance.sharers()), threads), log).open()
                : named(device, instance, threads, log);
    }

    /**
     * Opens engines for queries on the GPU runtime's device that a solve used, if it used one. If the solve asked for
     * auto, the CPU takes over from a device that fails.
     */
    public Optional<Function<Instance, Engine>> forQueries(Device asked, int threads, DeviceLog solve) {
        return solve.device().map(used -> instance -> asked.equals(Device.AUTO) ? orCpu(used, instance, threads)
                : open(asked, instance, threads, note -> { }));
    }

    private Engine orCpu(Device device, Instance instance, int threads) {
        Optional<CostTree> tree = CostTree.ifWorthwhile(instance.cost());
        if (tree.isPresent() && instance.latent().isEmpty()) {
            return new GraphEngine(instance, tree.get(), pair -> orCpu(device, pair, threads));
        }
        Deque<Device> spare = new ArrayDeque<>(List.of(Device.CPU));
        try {
            return new FailOver(instance, unwatched(device, instance, threads), fault -> {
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

    /** Whether a device has an engine over a grid of latent centres. */
    public static boolean mayUseLatentGrid(Device device) {
        return device.equals(Device.AUTO) || device.equals(Device.CPU)
                || ProviderRegistry.GPU_KINDS.contains(device.kind());
    }

    /** Where a named device would run many solves, if not on this machine. */
    public Optional<PairJobs.Runner> spread(Device device, PairJobs jobs, BooleanSupplier overdue) {
        return device.equals(Device.AUTO) ? Optional.empty()
                : ProviderRegistry.guarded(() -> registry.provider(device.kind()).spread(jobs, overdue));
    }

    /** The CPU's engine on all cores, for work outside a solve. */
    public static Engine onCpu(Instance instance) {
        return INSTALLED.open(Device.CPU, instance, Runtime.getRuntime().availableProcessors(), note -> { });
    }

    private Engine unwatched(Device device, Instance instance, int threads) {
        return unwatched(device, instance, threads, () -> false);
    }

    private Engine unwatched(Device device, Instance instance, int threads, BooleanSupplier overdue) {
        try {
            EngineProvider provider = registry.provider(device.kind());
            if (instance.cost().sparse().isPresent() && !provider.takesSparseCosts()) {
                throw new DeviceUnavailableException("it does not support a sparse cost; use the CPU, or give the"
                        + " whole matrix with inf at the forbidden pairs");
            }
            return trust.open(provider, ProviderRegistry.indexOf(provider, device), instance, threads, overdue);
        } catch (DeviceUnavailableException e) {
            throw new DeviceUnavailableException("device " + device + " cannot run: " + e.getMessage(), e);
        }
    }

    Engine named(Device device, Instance instance, int threads, DeviceLog log) {
        Engine engine = unwatched(device, instance, threads, log.overdue());
        if (!ProviderRegistry.GPU_KINDS.contains(device.kind())) {
            return engine;
        }
        return new FailOver(instance, log.opened(device, engine), fault -> {
            throw new DeviceUnavailableException("device " + device + " failed mid-solve: " + fault.getMessage()
                    + "; with the device set to auto, a solve carries on elsewhere", fault);
        }, note -> { });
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
