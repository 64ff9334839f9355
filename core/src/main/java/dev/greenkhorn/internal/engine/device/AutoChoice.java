package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.Device;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.EngineProvider.Hardware;
import dev.greenkhorn.internal.engine.device.DeviceLog.Choice;
import dev.greenkhorn.internal.engine.device.DevicePolicy.Task;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Opens one engine when the caller names no device: on the GPU that the {@link DevicePolicy} takes, or on the CPU. */
final class AutoChoice {
    private final Engines engines;
    private final Task task;
    private final DeviceLog log;
    /** What has been noted since the last engine was opened, which explains the next. */
    private final List<String> reasons = new ArrayList<>();
    private final List<Gpu> untried = new ArrayList<>();
    private @Nullable Gpu running;

    AutoChoice(Engines engines, Task task, DeviceLog log) {
        this.engines = engines;
        this.task = task;
        this.log = log;
    }

    /** Opens the best engine. If that is a GPU's and fails mid-solve, the next best takes over. */
    Engine open() {
        Engine first = log.choice(task.instance()).map(this::again).orElseGet(this::choose);
        return running == null ? first : new FailOver(task.instance(), first, this::after, log::note)
                .measuredBy(single -> running == null ? 1 : engines.policy.speedup(running, task, single));
    }

    /** Keeps to the choice of an earlier solve of the series. If that GPU fails, the CPU takes over. */
    private Engine again(Choice earlier) {
        reasons.add(earlier.reason());
        return earlier.gpu().flatMap(this::tryOn).orElseGet(this::cpu);
    }

    private Engine choose() {
        List<EngineProvider> runtimes = engines.registry.gpuRuntimes().stream()
                .filter(runtime -> runtime.capabilities().takes(task.instance().cost())).toList();
        if (engines.policy.isSmall(task, runtimes)) {
            note("GPUs passed over: the problem is too small to repay compiling kernels");
            return cpu();
        }
        runtimes.forEach(this::probe);
        untried.sort(Comparator.comparing(Gpu::integrated));
        return next();
    }

    private Engine after(DeviceUnavailableException fault) {
        if (running == null) {
            throw fault;
        }
        log.failed(running.device());
        reasons.add(running.device() + " failed mid-solve: " + fault.getMessage());
        return next();
    }

    private Engine next() {
        while (true) {
            Optional<Gpu> taken = log.starting(() -> engines.policy.take(task, untried, this::note));
            if (taken.isEmpty()) {
                return cpu();
            }
            Optional<Engine> engine = tryOn(taken.get());
            if (engine.isPresent()) {
                return engine.get();
            }
        }
    }

    private Optional<Engine> tryOn(Gpu gpu) {
        try {
            Route route = engines.policy.route(gpu, task);
            Engine engine = log.opened(gpu.device(), engines.openChecked(route, task, log));
            route.report(settle(gpu, "it is the first GPU that works"));
            return Optional.of(engine);
        } catch (DeviceUnavailableException e) {
            note(gpu.device() + " passed over: " + e.getMessage());
            return Optional.empty();
        }
    }

    private Engine cpu() {
        return engines.named(Device.CPU, task, log, settle(null, "there is no GPU runtime"));
    }

    private void note(String note) {
        reasons.add(note);
        log.note(note);
    }

    /** Takes a GPU, or for null the CPU, and returns the reasons. */
    private String settle(@Nullable Gpu gpu, String ifNone) {
        String all = reasons.isEmpty() ? ifNone : String.join("; ", reasons);
        reasons.clear();
        running = gpu;
        log.chose(task.instance(), new Choice(Optional.ofNullable(gpu), all));
        return all;
    }

    private void probe(EngineProvider provider) {
        try {
            List<Hardware> found = log.starting(() -> ProviderRegistry.guarded(provider::devices));
            for (int i = 0; i < found.size(); i++) {
                if (found.get(i).gpu()) {
                    untried.add(new Gpu(provider, i, found.get(i).integrated()));
                } else {
                    note(provider.kind() + ":" + i + " passed over: it is itself a CPU");
                }
            }
        } catch (DeviceUnavailableException e) {
            note(provider.kind() + " passed over: " + e.getMessage());
        }
    }
}
