package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.Device;
import dev.greenkhorn.DeviceStatus;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.EngineProvider.Hardware;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.PairJobs;
import dev.greenkhorn.internal.engine.graph.GraphEngine;
import dev.greenkhorn.internal.geometry.CostTree;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens the engine for a solve: on the device that the caller named, or on the one that {@link AutoChoice} picks. */
public final class Engines {
    /** Below this many entries the CPU ends a typical solve within the two seconds that compiling kernels takes. */
    private static final double GPU_ENTRIES = 1e8;
    private static final Logger LOG = LoggerFactory.getLogger(Engines.class);
    private static final Engines INSTALLED = new Engines(
            ServiceLoader.load(EngineProvider.class, Engines.class.getClassLoader()).stream()
                    .map(ServiceLoader.Provider::get).toList(),
            GPU_ENTRIES);

    private final ProviderRegistry registry;
    private final double gpuEntries;
    private final DeviceTrust trust = new DeviceTrust();

    /** A lookup among these providers, under which auto leaves a cost of fewer than {@code gpuEntries} to the CPU. */
    public Engines(List<EngineProvider> providers, double gpuEntries) {
        registry = new ProviderRegistry(providers);
        this.gpuEntries = gpuEntries;
    }

    /** The lookup among the providers on the class path. */
    public static Engines installed() {
        return INSTALLED;
    }

    /**
     * Opens the named device, or for auto the best that works.
     *
     * @param notes is told why each better device was passed over, and of each that fails mid-solve
     */
    public Engine open(Device device, Instance instance, int threads, Consumer<String> notes) {
        Optional<CostTree> tree = CostTree.ifWorthwhile(instance.cost());
        if (tree.isPresent() && !device.equals(Device.REFERENCE)) {
            return new GraphEngine(instance, tree.get(), pair -> open(device, pair, threads, notes));
        }
        if (!device.equals(Device.AUTO)) {
            return named(device, instance, threads);
        }
        Consumer<String> passOver = notes.andThen(instance.sharers() > 1 ? LOG::trace : LOG::info);
        return new AutoChoice(registry, trust, instance, threads, () -> named(Device.CPU, instance, threads), passOver)
                .open(gpuEntries, notes);
    }

    /** Where a named device would run many solves, if not on this machine. */
    public Optional<PairJobs.Runner> spread(Device device, PairJobs jobs) {
        return device.equals(Device.AUTO) ? Optional.empty()
                : ProviderRegistry.guarded(() -> registry.provider(device.kind()).spread(jobs));
    }

    /** The CPU's engine on all cores, for work outside a solve. */
    public static Engine onCpu(Instance instance) {
        return INSTALLED.open(Device.CPU, instance, Runtime.getRuntime().availableProcessors(), note -> { });
    }

    private Engine named(Device device, Instance instance, int threads) {
        Engine engine;
        try {
            EngineProvider provider = registry.provider(device.kind());
            engine = trust.open(provider, ProviderRegistry.indexOf(provider, device), instance, threads);
        } catch (DeviceUnavailableException e) {
            throw new DeviceUnavailableException("device " + device + " cannot run: " + e.getMessage(), e);
        }
        if (!ProviderRegistry.GPU_KINDS.contains(device.kind())) {
            return engine;
        }
        return new FailOver(instance, engine, fault -> {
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
