package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Workload;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Decides between the CPU and the GPUs, for {@link AutoChoice}. */
interface DevicePolicy {
    /** The work of one engine, and the most host threads that it may use. */
    record Task(Instance instance, Workload workload, int threads) {}

    /** Whether no GPU could gain. It loads no driver. */
    boolean isSmall(Task task);

    /**
     * Takes out of the list the GPU to use, if any is better than the CPU. It also takes out any that it finds broken.
     *
     * @param gpus the discrete ones first, and otherwise in the order of their runtimes
     */
    Optional<Gpu> take(Task task, List<Gpu> gpus, Consumer<String> notes);

    /** Takes the first GPU, fast or slow, for a cost with this many entries or more. */
    record FirstGpu(double fewestEntries) implements DevicePolicy {
        @Override
        public boolean isSmall(Task task) {
            return task.instance().cost().entries() < fewestEntries;
        }

        @Override
        public Optional<Gpu> take(Task task, List<Gpu> gpus, Consumer<String> notes) {
            return gpus.isEmpty() ? Optional.empty() : Optional.of(gpus.remove(0));
        }
    }
}
