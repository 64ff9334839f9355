package dev.greenkhorn.internal.engine;

import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** One kind of engine, found through {@link java.util.ServiceLoader}. Making a provider must touch no driver. */
public interface EngineProvider {
    /**
     * One device of a provider.
     *
     * @param description the hardware and the runtime
     * @param gpu false for a device that is itself a CPU, which auto never picks through a GPU runtime
     * @param integrated whether it is known to share the host's memory, as a GPU on the CPU's chip does
     */
    record Hardware(String description, boolean gpu, boolean integrated) {
        /** A device that is not known to be integrated. */
        public Hardware(String description, boolean gpu) {
            this(description, gpu, false);
        }
    }

    /** The name by which a user asks for this kind of device, such as "cpu". */
    String kind();

    /**
     * Probes for devices, and returns at least one.
     *
     * @throws dev.greenkhorn.DeviceUnavailableException with the cause, and the step that would mend it
     */
    List<Hardware> devices();

    /**
     * Opens an engine for one solve.
     *
     * @param device a position in {@link #devices()}
     * @param threads the most host threads to use
     * @throws dev.greenkhorn.DeviceUnavailableException if the device cannot run this instance
     */
    Engine open(int device, Instance instance, int threads);

    /**
     * The same, for a device that may have to be waited for, as a cluster's executors are.
     *
     * @param overdue true once the solve is cancelled or out of time; a wait for the device then fails
     */
    default Engine open(int device, Instance instance, int threads, BooleanSupplier overdue) {
        return open(device, instance, threads);
    }

    /**
     * What some work would cost the engine that {@link #open} gives. It must be quick, and must compile nothing. By
     * default the engine visits every entry in each pass.
     *
     * @throws dev.greenkhorn.DeviceUnavailableException if the device cannot run this instance
     */
    default Demand demand(int device, Instance instance, Workload work) {
        double entries = instance.cost().entries() * WorkEstimate.entryCost(instance.cost());
        return Demand.of(entries * work.singlePasses(), entries * work.doublePasses());
    }

    /** Whether its engines take a sparse cost. If not, it is never asked to open one. */
    default boolean takesSparseCosts() {
        return false;
    }

    /** Somewhere to run whole solves side by side, for a provider that has more than this machine. */
    default Optional<PairJobs.Runner> spread(PairJobs jobs, BooleanSupplier overdue) {
        return Optional.empty();
    }
}
