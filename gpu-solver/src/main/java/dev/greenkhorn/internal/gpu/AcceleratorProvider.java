package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Capabilities;
import dev.greenkhorn.internal.engine.Capabilities.Role;
import dev.greenkhorn.internal.engine.Demand;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Summation;
import dev.greenkhorn.internal.engine.Summation.Way;
import dev.greenkhorn.internal.engine.WorkEstimate;
import dev.greenkhorn.internal.engine.Workload;
import dev.greenkhorn.internal.engine.latent.LatentGridEngine;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import dev.greenkhorn.internal.gpu.latent.DeviceGaussSums;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The provider of any GPU runtime. A runtime only lists its {@link Accelerator}s, and they all run one engine. */
public abstract class AcceleratorProvider implements EngineProvider {
    private static final Capabilities CAPABILITIES =
            Capabilities.of(Role.GPU_RUNTIME, Way.PAIR_PRODUCTS, Way.LATENT_GRID, Way.GRAPH, Way.SPARSE);

    /** Starts the runtime if need be, and lists at least one device. */
    protected abstract List<? extends Accelerator> listAccelerators();

    /** What one device is and can do. */
    protected Traits traits(int device) {
        return listAccelerators().get(device).traits();
    }

    @Override
    public Capabilities capabilities() {
        return CAPABILITIES;
    }

    @Override
    public List<Hardware> devices() {
        return listAccelerators().stream().map(Accelerator::traits)
                .map(traits -> new Hardware(traits.description(), traits.gpu(), traits.integrated())).toList();
    }

    /** A latent grid needs double precision, and so do the messages of a graph. */
    @Override
    public Summation summation(int device, Instance instance) {
        Summation best = instance.summation(CAPABILITIES);
        if (best.way() != Way.LATENT_GRID || traits(device).doubles()) {
            return best;
        }
        Summation exact = instance.summation(CAPABILITIES.without(Way.LATENT_GRID, Way.GRAPH));
        if (exact.entries() > WorkEstimate.MOST_ENTRIES) {
            throw new DeviceUnavailableException(String.format(Locale.ROOT, "%s has no double precision, which a latent"
                    + " grid needs, and without one each pass would visit over %.0e entries; use the CPU",
                    traits(device).description(), WorkEstimate.MOST_ENTRIES));
        }
        return exact;
    }

    @Override
    public Optional<Summation> rivalSummation(int device, Instance instance) {
        return traits(device).doubles() ? instance.rivalSummation(CAPABILITIES) : Optional.empty();
    }

    @Override
    public Demand demand(int device, Instance instance, Summation summation, Workload work) {
        return DeviceDemand.of(traits(device), instance, summation, work);
    }

    @Override
    public Engine open(int device, Instance instance, int threads) {
        return new DeviceEngine(kind() + ":" + device, listAccelerators().get(device), instance, threads);
    }

    @Override
    public Engine openOnLatentGrid(int device, Instance instance, LatentGrid grid, int threads) {
        return new LatentGridEngine(instance, grid,
                new DeviceGaussSums(kind() + ":" + device, listAccelerators().get(device), grid, threads, 1), threads);
    }
}
