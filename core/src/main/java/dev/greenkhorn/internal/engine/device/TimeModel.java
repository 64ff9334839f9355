package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.Device;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Demand;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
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
 * The constants are round assumptions, and none has been measured on a GPU.
 */
final class TimeModel implements DevicePolicy {
    /** Loading a driver, and checking and measuring its device, with the kernels that those compile. */
    private static final double START_SECONDS = 2;
    /** Compiling the kernels of one kind of problem. */
    private static final double COMPILE_SECONDS = 1;
    /** Making and freeing the buffers of one engine. */
    private static final double OPEN_SECONDS = 0.02;
    /** Copying is limited by one host thread, which gathers and converts the values, and not by the bus. */
    private static final double BYTES_PER_SECOND = 2e9;

    private final ProviderRegistry registry;
    private final DeviceTrust trust;
    private final Speed.Meter meter;
    private final Map<Device, Speed> gpuSpeeds = new ConcurrentHashMap<>();
    private final Set<String> compiled = ConcurrentHashMap.newKeySet();
    private volatile @Nullable Speed coreSpeed;

    TimeModel(ProviderRegistry registry, DeviceTrust trust, Speed.Meter meter) {
        this.registry = registry;
        this.trust = trust;
        this.meter = meter;
    }

    @Override
    public boolean isSmall(Task task) {
        double start = gpuSpeeds.isEmpty() ? START_SECONDS + COMPILE_SECONDS : 0;
        return cpuSeconds(task) < OPEN_SECONDS + start / task.workload().repeats();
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
                Demand demand = demand(gpu, task);
                if (gpuSeconds(gpu, demand, task) < least) {
                    measure(gpu, task);
                }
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
        double once = (gpuSpeeds.containsKey(gpu.device()) ? 0 : START_SECONDS) + (compiles ? COMPILE_SECONDS : 0);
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

    private static Demand demand(Gpu gpu, Task task) {
        return gpu.route(task.instance()).demand(task.workload());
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

    private void measure(Gpu gpu, Task task) {
        trust.check(gpu.provider(), gpu.index());
        gpuSpeeds.computeIfAbsent(gpu.device(),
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
