package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.EngineProvider.Hardware;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.PointGrid;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Chooses the device of one solve, when the caller names none: the first GPU that works, and otherwise the CPU. A GPU
 * runtime is probed only once the devices of those before it have been ruled out.
 */
final class AutoChoice {
    private final DeviceTrust trust;
    private final Instance instance;
    private final int threads;
    private final Supplier<Engine> cpu;
    private final Consumer<String> passedOver;
    private final Iterator<EngineProvider> runtimes;
    private final Deque<Supplier<Optional<Engine>>> devices = new ArrayDeque<>();
    private boolean onCpu;

    /** {@code cpu} opens the CPU's engine, and {@code passedOver} is told why each better device was not used. */
    AutoChoice(ProviderRegistry registry, DeviceTrust trust, Instance instance, int threads, Supplier<Engine> cpu,
            Consumer<String> passedOver) {
        this.trust = trust;
        this.instance = instance;
        this.threads = threads;
        this.cpu = cpu;
        this.passedOver = passedOver;
        runtimes = ProviderRegistry.GPU_KINDS.stream().flatMap(kind -> registry.find(kind).stream()).iterator();
    }

    /**
     * Opens the best engine. If that is a GPU's and fails mid-solve, the next best takes over.
     *
     * @param gpuEntries a cost with fewer entries goes to the CPU
     * @param failures is told of each device that fails mid-solve
     */
    Engine open(double gpuEntries, Consumer<String> failures) {
        if (instance.cost().entries() < gpuEntries) {
            passedOver.accept("GPUs passed over: the problem is too small to repay compiling kernels");
            return cpu.get();
        }
        if (PointGrid.ifWorthwhile(instance.cost()).isPresent()) {
            passedOver.accept("GPUs passed over: the CPU sums a grid one axis at a time");
            return cpu.get();
        }
        Engine first = next();
        return onCpu ? first : new FailOver(instance, first, this::after, failures);
    }

    private Engine after(DeviceUnavailableException fault) {
        if (onCpu) {
            throw fault;
        }
        return next();
    }

    private Engine next() {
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
        return cpu.get();
    }

    private void probe(EngineProvider provider) {
        try {
            List<Hardware> found = ProviderRegistry.guarded(provider::devices);
            IntStream.range(0, found.size()).forEach(i -> devices.add(() -> tryGpu(provider, i, found.get(i))));
        } catch (DeviceUnavailableException e) {
            passedOver.accept(provider.kind() + " passed over: " + e.getMessage());
        }
    }

    private Optional<Engine> tryGpu(EngineProvider provider, int device, Hardware hardware) {
        String reason = "it is itself a CPU";
        try {
            if (hardware.gpu()) {
                return Optional.of(trust.open(provider, device, instance, threads));
            }
        } catch (DeviceUnavailableException e) {
            reason = String.valueOf(e.getMessage());
        }
        passedOver.accept(provider.kind() + ":" + device + " passed over: " + reason);
        return Optional.empty();
    }
}
