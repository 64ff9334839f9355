package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.Device;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.EngineProvider.Hardware;
import dev.greenkhorn.internal.engine.device.DevicePolicy.Task;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens one engine when the caller names no device: on the GPU that the {@link DevicePolicy} takes, or on the CPU. */
final class AutoChoice {
    private static final Logger LOG = LoggerFactory.getLogger(Engines.class);

    private final Engines engines;
    private final Task task;
    private final DeviceLog log;
    private final Consumer<String> notes;
    private final List<Gpu> untried = new ArrayList<>();
    private @Nullable Gpu running;

    AutoChoice(Engines engines, Task task, DeviceLog log) {
        this.engines = engines;
        this.task = task;
        this.log = log;
        Consumer<String> logged = task.instance().sharers() > 1 ? LOG::trace : LOG::info;
        notes = logged.andThen(log::note);
    }

    /** Opens the best engine. If that is a GPU's and fails mid-solve, the next best takes over. */
    Engine open() {
        if (task.instance().cost().sparse().isPresent()) {
            notes.accept("GPUs passed over: they do not support a sparse cost");
            return cpu();
        }
        if (engines.policy.isSmall(task)) {
            notes.accept("GPUs passed over: the problem is too small to repay compiling kernels");
            return cpu();
        }
        ProviderRegistry.GPU_KINDS.forEach(kind -> engines.registry.find(kind).ifPresent(this::probe));
        untried.sort(Comparator.comparing(Gpu::integrated));
        Engine first = next();
        return running == null ? first : new FailOver(task.instance(), first, this::after, log::note);
    }

    private Engine after(DeviceUnavailableException fault) {
        if (running == null) {
            throw fault;
        }
        log.failed(running.device());
        return next();
    }

    private Engine next() {
        while (true) {
            Optional<Gpu> taken = engines.policy.take(task, untried, notes);
            running = taken.orElse(null);
            if (taken.isEmpty()) {
                return cpu();
            }
            Gpu gpu = taken.get();
            try {
                return log.opened(gpu.device(), engines.trust.open(gpu.provider(), gpu.index(), task.instance(),
                        task.threads(), log.overdue()));
            } catch (DeviceUnavailableException e) {
                notes.accept(gpu.device() + " passed over: " + e.getMessage());
            }
        }
    }

    private Engine cpu() {
        return engines.named(Device.CPU, task.instance(), task.threads(), log);
    }

    private void probe(EngineProvider provider) {
        try {
            List<Hardware> found = ProviderRegistry.guarded(provider::devices);
            for (int i = 0; i < found.size(); i++) {
                if (found.get(i).gpu()) {
                    untried.add(new Gpu(provider, i, found.get(i).integrated()));
                } else {
                    notes.accept(provider.kind() + ":" + i + " passed over: it is itself a CPU");
                }
            }
        } catch (DeviceUnavailableException e) {
            notes.accept(provider.kind() + " passed over: " + e.getMessage());
        }
    }
}
