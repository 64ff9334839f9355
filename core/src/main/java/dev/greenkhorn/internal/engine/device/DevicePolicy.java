package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Workload;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Decides between the CPU and the GPUs, for {@link AutoChoice}. */
interface DevicePolicy {
    /** The work of one engine, and the most host threads that it may use. */
    record Task(Instance instance, Workload workload, int threads) {
        /** Whether any pass may be in single precision. */
        boolean single() {
            return workload.singlePasses() > 0;
        }
    }

    /** Whether no GPU of these runtimes could gain. It loads no driver. */
    boolean isSmall(Task task, List<EngineProvider> runtimes);

    /** Whether the task is so long that a named GPU should be measured for {@link #route} and {@link #speedup}. */
    default boolean repaysMeasuring(Gpu gpu, Task task) {
        return false;
    }

    /** The fastest route on a GPU. */
    default Route route(Gpu gpu, Task task) {
        return gpu.route(task.instance());
    }

    /** As {@link dev.greenkhorn.internal.engine.Engine#speedup}. */
    default double speedup(Gpu gpu, Task task, boolean single) {
        return 1;
    }

    /**
     * Takes out of the list the GPU to use, if any is better than the CPU. It also takes out any that it finds broken.
     *
     * @param gpus the discrete ones first, and otherwise in the order of their runtimes
     */
    Optional<Gpu> take(Task task, List<Gpu> gpus, Consumer<String> notes);

    /** Takes the first GPU, fast or slow, for a cost with this many entries or more. */
    record FirstGpu(double fewestEntries) implements DevicePolicy {
        @Override
        public boolean isSmall(Task task, List<EngineProvider> runtimes) {
            return task.instance().cost().entries() < fewestEntries;
        }

        @Override
        public Optional<Gpu> take(Task task, List<Gpu> gpus, Consumer<String> notes) {
            return gpus.isEmpty() ? Optional.empty() : Optional.of(gpus.remove(0));
        }
    }
}
