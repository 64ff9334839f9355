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
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostTree;
import dev.greenkhorn.internal.geometry.PointGrid;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one place that chooses a device. */
public final class Engines {
    /** Below this many entries the CPU ends a typical solve within the two seconds that compiling kernels takes. */
    private static final double GPU_ENTRIES = 1e8;
    private static final List<String> GPU_KINDS = List.of("tornado", "opencl");
    private static final Logger LOG = LoggerFactory.getLogger(Engines.class);
    private static final Engines INSTALLED = new Engines(
            ServiceLoader.load(EngineProvider.class, Engines.class.getClassLoader()).stream()
                    .map(ServiceLoader.Provider::get).toList(),
            GPU_ENTRIES);

    private final List<EngineProvider> providers;
    private final double gpuEntries;
    private final Map<String, Boolean> trusted = new ConcurrentHashMap<>();

    /** A lookup among these providers, under which auto leaves a cost of fewer than {@code gpuEntries} to the CPU. */
    public Engines(List<EngineProvider> providers, double gpuEntries) {
        this.providers = List.copyOf(providers);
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
        Optional<CostTree> skeleton = CostTree.ifWorthwhile(instance.cost());
        if (skeleton.isPresent() && !device.equals(Device.REFERENCE)) {
            return new GraphEngine(instance, skeleton.get(), pair -> open(device, pair, threads, notes));
        }
        if (!device.equals(Device.AUTO)) {
            return named(device, instance, threads);
        }
        Consumer<String> passOver = notes.andThen(instance.sharers() > 1 ? LOG::trace : LOG::info);
        if (instance.cost().entries() < gpuEntries) {
            passOver.accept("GPUs passed over: the problem is too small to repay compiling kernels");
            return named(Device.CPU, instance, threads);
        }
        if (PointGrid.ifWorthwhile(instance.cost()).isPresent()) {
            passOver.accept("GPUs passed over: the CPU sums a grid one axis at a time");
            return named(Device.CPU, instance, threads);
        }
        Preference preference = new Preference(instance, threads, passOver);
        Engine first = preference.next();
        return preference.onCpu ? first : new FailOver(instance, first, preference::after, notes);
    }

    /** Where a named device would run many solves, if not on this machine. */
    public Optional<PairJobs.Runner> spread(Device device, PairJobs jobs) {
        return device.equals(Device.AUTO) ? Optional.empty() : guarded(() -> provider(device.kind()).spread(jobs));
    }

    /** The CPU's engine on all cores, for work outside a solve. */
    public static Engine onCpu(Instance instance) {
        return INSTALLED.open(Device.CPU, instance, Runtime.getRuntime().availableProcessors(), note -> { });
    }

    /** The entries that a pass visits on the CPU. */
    public static double work(Cost cost) {
        return CostTree.ifWorthwhile(cost).map(skeleton -> skeleton.entries(Engines::work))
                .or(() -> PointGrid.ifWorthwhile(cost).map(PointGrid::entries)).orElse(cost.entries());
    }

    private Engine named(Device device, Instance instance, int threads) {
        Engine engine;
        try {
            EngineProvider provider = provider(device.kind());
            engine = start(provider, choose(provider, device), instance, threads);
        } catch (DeviceUnavailableException e) {
            throw new DeviceUnavailableException("device " + device + " cannot run: " + e.getMessage(), e);
        }
        return !GPU_KINDS.contains(device.kind()) ? engine : new FailOver(instance, engine, fault -> {
            throw new DeviceUnavailableException("device " + device + " failed mid-solve: " + fault.getMessage()
                    + "; with --device auto a solve carries on elsewhere", fault);
        }, note -> { });
    }

    /** What a named device is. */
    public Hardware hardware(Device device) {
        EngineProvider provider = provider(device.kind());
        return guarded(provider::devices).get(choose(provider, device));
    }

    /** Probes and checks every device, in auto's order of preference. */
    public List<DeviceStatus> survey() {
        List<DeviceStatus> found = new ArrayList<>();
        for (String kind : List.of("tornado", "opencl", "cpu", "reference", "spark")) {
            find(kind).ifPresent(provider -> survey(provider, found));
        }
        return List.copyOf(found);
    }

    private void survey(EngineProvider provider, List<DeviceStatus> found) {
        String kind = provider.kind();
        List<Hardware> devices;
        try {
            devices = guarded(provider::devices);
        } catch (DeviceUnavailableException e) {
            found.add(new DeviceStatus(Device.of(kind), "", false, false, String.valueOf(e.getMessage())));
            return;
        }
        boolean runtime = GPU_KINDS.contains(kind);
        for (int i = 0; i < devices.size(); i++) {
            Hardware hardware = devices.get(i);
            Device device = Device.of(runtime ? kind + ":" + i : kind);
            try {
                trust(provider, i);
            } catch (DeviceUnavailableException e) {
                String reason = String.valueOf(e.getMessage());
                found.add(new DeviceStatus(device, hardware.description(), false, false, reason));
                continue;
            }
            boolean eligible = runtime ? hardware.gpu() : kind.equals("cpu");
            boolean picked = eligible && found.stream().noneMatch(DeviceStatus::picked);
            String reason;
            if (picked) {
                reason = runtime ? "the first GPU that works; small problems still go to the CPU" : "no GPU can run";
            } else if (eligible) {
                reason = "an earlier device is preferred for large problems";
            } else {
                reason = runtime ? "it is itself a CPU" : "it runs only when named";
            }
            found.add(new DeviceStatus(device, hardware.description(), true, picked, reason));
        }
    }

    /** Auto's engines for one solve, best first. A runtime is probed only once those before it are used up. */
    private final class Preference {
        private final Instance instance;
        private final int threads;
        private final Consumer<String> notes;
        private final Iterator<EngineProvider> runtimes =
                GPU_KINDS.stream().flatMap(kind -> find(kind).stream()).iterator();
        private final Deque<Supplier<Optional<Engine>>> devices = new ArrayDeque<>();
        private boolean onCpu;

        Preference(Instance instance, int threads, Consumer<String> notes) {
            this.instance = instance;
            this.threads = threads;
            this.notes = notes;
        }

        Engine after(DeviceUnavailableException fault) {
            if (onCpu) {
                throw fault;
            }
            return next();
        }

        Engine next() {
            while (!devices.isEmpty() || runtimes.hasNext()) {
                if (devices.isEmpty()) {
                    probe(runtimes.next());
                } else {
                    Optional<Engine> engine = devices.remove().get();
                    if (engine.isPresent()) {
                        return engine.get();
                    }
                }
            }
            onCpu = true;
            return named(Device.CPU, instance, threads);
        }

        private void probe(EngineProvider provider) {
            try {
                List<Hardware> found = guarded(provider::devices);
                IntStream.range(0, found.size()).forEach(i -> devices.add(() -> open(provider, i, found.get(i))));
            } catch (DeviceUnavailableException e) {
                notes.accept(provider.kind() + " passed over: " + e.getMessage());
            }
        }

        private Optional<Engine> open(EngineProvider provider, int device, Hardware hardware) {
            String reason = "it is itself a CPU";
            try {
                if (hardware.gpu()) {
                    return Optional.of(start(provider, device, instance, threads));
                }
            } catch (DeviceUnavailableException e) {
                reason = String.valueOf(e.getMessage());
            }
            notes.accept(provider.kind() + ":" + device + " passed over: " + reason);
            return Optional.empty();
        }
    }

    private static int choose(EngineProvider provider, Device device) {
        List<Hardware> devices = guarded(provider::devices);
        if (device.index().isEmpty()) {
            return devices.stream().filter(Hardware::gpu).findFirst().map(devices::indexOf).orElse(0);
        }
        if (device.index().getAsInt() >= devices.size()) {
            throw new DeviceUnavailableException("the last device of its kind is " + provider.kind() + ":"
                    + (devices.size() - 1) + "; `greenkhorn devices` lists them");
        }
        return device.index().getAsInt();
    }

    private Engine start(EngineProvider provider, int device, Instance instance, int threads) {
        trust(provider, device);
        return guarded(() -> provider.open(device, instance, threads));
    }

    private void trust(EngineProvider provider, int device) {
        if (GPU_KINDS.contains(provider.kind())) {
            trusted.computeIfAbsent(provider.kind() + ":" + device, name -> guarded(() -> {
                SelfCheck.run(provider, device);
                return true;
            }));
        }
    }

    private Optional<EngineProvider> find(String kind) {
        return providers.stream().filter(provider -> provider.kind().equals(kind)).findFirst();
    }

    private EngineProvider provider(String kind) {
        return find(kind).orElseThrow(() -> new DeviceUnavailableException(
                "no " + kind + " engine is on the class path; " + switch (kind) {
                    case "cpu", "reference" -> "add dev.greenkhorn:greenkhorn-cpu-reference";
                    case "spark" -> "add dev.greenkhorn:greenkhorn-spark and Spark, or run ./greenkhorn in a checkout";
                    default -> "add dev.greenkhorn:greenkhorn-gpu-solver";
                }));
    }

    /** A native library that is missing or mismatched shows as a linkage error, and must not end the solve. */
    private static <T> T guarded(Supplier<T> call) {
        try {
            return call.get();
        } catch (LinkageError e) {
            throw new DeviceUnavailableException("its runtime did not load (" + e + "); reinstall it", e);
        } catch (OutOfMemoryError e) {
            throw new DeviceUnavailableException("there is too little memory for it (" + e.getMessage() + ")", e);
        }
    }
}
