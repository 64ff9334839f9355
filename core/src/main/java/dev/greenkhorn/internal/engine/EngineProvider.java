package dev.greenkhorn.internal.engine;

import dev.greenkhorn.internal.engine.Capabilities.Role;
import dev.greenkhorn.internal.engine.Summation.Way;
import dev.greenkhorn.internal.geometry.PointGrid;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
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

    /** What its devices can do. It must touch no driver. By default they sum densely, and only when they are named. */
    default Capabilities capabilities() {
        return Capabilities.of(Role.OTHER, Way.GRAPH);
    }

    /** What starting it costs, if it is a GPU runtime. It must touch no driver. */
    default Startup startup() {
        return Startup.OF_DRIVER;
    }

    /**
     * How one of its devices sums an instance. A provider overrides it if a device may lack some of its capabilities.
     *
     * @throws dev.greenkhorn.DeviceUnavailableException if the device cannot run this instance
     */
    default Summation summation(int device, Instance instance) {
        return instance.summation(capabilities());
    }

    /** A second way to sum, which the device's measured speed may favour: see {@link Instance#rivalSummation}. */
    default Optional<Summation> rivalSummation(int device, Instance instance) {
        return Optional.empty();
    }

    /**
     * Probes for devices, and returns at least one.
     *
     * @throws dev.greenkhorn.DeviceUnavailableException with the cause, and the step that would mend it
     */
    List<Hardware> devices();

    /**
     * Opens an engine that visits the entries of the cost: a dense one, a sparse one, or one of pair products.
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

    /** Opens an engine over a grid of latent centres. It is called only if the capabilities have that way. */
    default Engine openOnLatentGrid(int device, Instance instance, LatentGrid grid, int threads) {
        throw new UnsupportedOperationException(kind() + " has no engine for a latent grid");
    }

    /** Opens an engine for identical marginals. It is called only if the capabilities have that way. */
    default Engine openOnSortedTuples(int device, Instance instance, SortedTuples sorted, int threads) {
        throw new UnsupportedOperationException(kind() + " has no engine for sorted tuples");
    }

    /** Opens an engine for two grids of points. It is called only if the capabilities have that way. */
    default Engine openOnPointGrids(int device, Instance instance, List<PointGrid> grids, int threads) {
        throw new UnsupportedOperationException(kind() + " has no engine for grids of points");
    }

    /**
     * What some work would cost the engine of a summation, which is never a graph. It must be quick, and must compile
     * nothing. By default the engine visits all the summation's entries in each pass.
     *
     * @throws dev.greenkhorn.DeviceUnavailableException if the device cannot run this instance
     */
    default Demand demand(int device, Instance instance, Summation summation, Workload work) {
        double entries = summation.entries() * WorkEstimate.entryCost(instance.cost());
        return Demand.of(entries * work.singlePasses(), entries * work.doublePasses());
    }

    /** Somewhere to run whole solves side by side, for a provider that has more than this machine. */
    default Optional<PairJobs.Runner> spread(PairJobs jobs, BooleanSupplier overdue) {
        return Optional.empty();
    }
}
