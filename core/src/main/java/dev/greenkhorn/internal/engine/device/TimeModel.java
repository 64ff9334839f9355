package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.Device;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Demand;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Startup;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes the device that should finish first. Each engine states its {@link Demand}, and each device's {@link Speed}
 * turns that into seconds. A device is measured once, and only if it could win even after the time that this takes.
 * The same speed picks a GPU's way to sum. The constants are round assumptions, and none has been measured on a GPU.
 */
final class TimeModel implements DevicePolicy {
    /** Making and freeing the buffers of one engine. */
    private static final double OPEN_SECONDS = 0.02;
    /** Copying is limited by one host thread, which gathers and converts the values, and not by the bus. */
    private static final double BYTES_PER_SECOND = 2e9;

    private final ProviderRegistry registry;
    private final Speed.Meter meter;
    private final Map<Device, Speed> gpuSpeeds = new ConcurrentHashMap<>();
    private final Set<String> compiled = ConcurrentHashMap.newKeySet();
    private volatile @Nullable Speed coreSpeed;

    TimeModel(ProviderRegistry registry, Speed.Meter meter) {
        this.registry = registry;
        this.meter = meter;
    }

    @Override
    public boolean isSmall(Task task, List<EngineProvider> runtimes) {
        double start = !gpuSpeeds.isEmpty() ? 0 : runtimes.stream().mapToDouble(runtime -> runtime.startup().seconds())
                .min().orElse(Startup.OF_DRIVER.seconds());
        return cpuSeconds(task) < OPEN_SECONDS + start / task.workload().repeats();
    }

    @Override
    public boolean repaysMeasuring(Gpu gpu, Task task) {
        return cpuSeconds(task) > gpu.provider().startup().seconds();
    }

    @Override
    public Route route(Gpu gpu, Task task) {
        List<Route> routes = gpu.routes(task.instance());
        if (routes.size() > 1) {
            measure(gpu, task);
        }
        return fastest(gpu, routes, task);
    }

    @Override
    public double speedup(Gpu gpu, Task task, boolean single) {
        Speed device = measure(gpu, task);
        double ratio = single ? device.singleRate() / cpuSpeed(task).singleRate()
                : device.doubleRate() / cpuSpeed(task).doubleRate();
        // A device without doubles has an infinite rate, and leaves them to the CPU.
        return Double.isFinite(ratio) ? ratio : 1;
    }

    @Override
    public Optional<Gpu> take(Task task, List<Gpu> gpus, Consumer<String> notes) {
        if (gpus.isEmpty()) {
            return Optional.empty();
        }
        measureCpu(task);
        double least = cpuSeconds(task);
        List<String> estimates = new ArrayList<>(List.of("cpu " + text(least)));
        Gpu best = null;
        for (Gpu gpu : List.copyOf(gpus)) {
            if (best != null && gpu.integrated() && !best.integrated()) {
                notes.accept(gpu.device() + " passed over: it is integrated, and " + best.device() + " is discrete");
                continue;
            }
            try {
                if (gpuSeconds(gpu, demand(gpu, task), task) < least) {
                    measure(gpu, task);
                }
                Demand demand = demand(gpu, task);
                double seconds = gpuSeconds(gpu, demand, task);
                estimates.add(gpu.device() + (gpuSpeeds.containsKey(gpu.device()) ? " " : " at least ") + text(seconds)
                        + " (" + reason(gpu, demand, task) + ")");
                if (seconds < least) {
                    least = seconds;
                    best = gpu;
                }
            } catch (DeviceUnavailableException e) {
                gpus.remove(gpu);
                notes.accept(gpu.device() + " passed over: " + e.getMessage());
            }
        }
        if (estimates.size() > 1) {
            notes.accept((best == null ? Device.CPU : best.device()) + " should be fastest, by these estimates: "
                    + String.join(", ", estimates));
        }
        if (best != null) {
            gpus.remove(best);
            compiled.add(best.device() + " " + demand(best, task).kernels());
        }
        return Optional.ofNullable(best);
    }

    /** One part of a device's time. */
    private record Part(String name, double seconds) {}

    private double cpuSeconds(Task task) {
        Demand demand = Route.of(registry.host(), 0, task.instance()).demand(task.workload());
        Speed speed = cpuSpeed(task);
        return demand.singleEntries() / speed.singleRate() + demand.doubleEntries() / speed.doubleRate();
    }

    /** For a device that has not been measured, these are lower bounds. */
    private List<Part> parts(Gpu gpu, Demand demand, Task task) {
        Speed speed = gpuSpeeds.getOrDefault(gpu.device(), Speed.IDEAL);
        boolean compiles = !demand.kernels().isEmpty() && !compiled.contains(gpu.device() + " " + demand.kernels());
        Startup startup = gpu.provider().startup();
        double once = (gpuSpeeds.containsKey(gpu.device()) ? 0 : startup.startSeconds())
                + (compiles ? startup.compileSeconds() : 0);
        return List.of(new Part("starting and compiling", OPEN_SECONDS + once / task.workload().repeats()),
                new Part("copying", demand.bytes() / BYTES_PER_SECOND),
                new Part("the latency of its steps", demand.waits() * speed.latency()),
                new Part("single precision", demand.singleEntries() / speed.singleRate()),
                new Part("double precision", demand.doubleEntries() / speed.doubleRate()),
                new Part("double precision on the CPU", demand.hostEntries() / cpuSpeed(task).doubleRate()));
    }

    private double gpuSeconds(Gpu gpu, Demand demand, Task task) {
        return parts(gpu, demand, task).stream().mapToDouble(Part::seconds).sum();
    }

    private String reason(Gpu gpu, Demand demand, Task task) {
        Part largest = parts(gpu, demand, task).stream().reduce((a, b) -> b.seconds() > a.seconds() ? b : a)
                .orElseThrow();
        return text(largest.seconds()) + " for " + largest.name();
    }

    private Demand demand(Gpu gpu, Task task) {
        return fastest(gpu, gpu.routes(task.instance()), task).demand(task.workload());
    }

    private Route fastest(Gpu gpu, List<Route> routes, Task task) {
        return routes.stream()
                .min(Comparator.comparingDouble(route -> gpuSeconds(gpu, route.demand(task.workload()), task)))
                .orElseThrow();
    }

    private Speed cpuSpeed(Task task) {
        Speed measured = coreSpeed;
        return (measured == null ? Speed.TYPICAL_CORE : measured).times(cores(task));
    }

    private synchronized void measureCpu(Task task) {
        if (coreSpeed == null) {
            coreSpeed = meter.measure(registry.host(), 0, cores(task)).times(1.0 / cores(task));
        }
    }

    /** The probe's times are only estimates, so the device is checked when an engine is opened on it. */
    private Speed measure(Gpu gpu, Task task) {
        return gpuSpeeds.computeIfAbsent(gpu.device(),
                device -> ProviderRegistry.guarded(() -> meter.measure(gpu.provider(), gpu.index(), task.threads())));
    }

    private static int cores(Task task) {
        return Math.min(task.threads(), Runtime.getRuntime().availableProcessors());
    }

    private static String text(double seconds) {
        return BigDecimal.valueOf(Math.min(seconds, Double.MAX_VALUE)).round(new MathContext(2)).stripTrailingZeros()
                .toPlainString() + " s";
    }
}
