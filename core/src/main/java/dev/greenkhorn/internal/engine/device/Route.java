package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.Decision.Topic;
import dev.greenkhorn.Device;
import dev.greenkhorn.internal.engine.Demand;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.LatentChoice;
import dev.greenkhorn.internal.engine.SortedTuples;
import dev.greenkhorn.internal.engine.Summation;
import dev.greenkhorn.internal.engine.Workload;
import dev.greenkhorn.internal.engine.graph.GraphEngine;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * How one instance is summed on one device. It opens the engine, estimates the work and describes itself. A graph has
 * a route for each of its edges, which under auto may lie on different devices.
 *
 * @param index the device's position among its provider's
 */
public record Route(EngineProvider provider, int index, Instance instance, Summation summation) {
    /** The route with the least work on a device. Throws if the device cannot take the instance. */
    public static Route of(EngineProvider provider, int index, Instance instance) {
        provider.capabilities().require(instance.cost());
        return new Route(provider, index, instance,
                ProviderRegistry.guarded(() -> provider.summation(index, instance)));
    }

    /** The device, by the name that {@code greenkhorn devices} lists. */
    public Device device() {
        return ProviderRegistry.name(provider, index);
    }

    /** What some work would cost on this route. */
    public Demand demand(Workload work) {
        return ProviderRegistry.guarded(() -> provider.demand(index, instance, summation, work));
    }

    /** Opens the engine, with at most so many host threads. It does not check the device first. */
    public Engine open(int threads) {
        return open(threads, () -> false);
    }

    Engine open(int threads, BooleanSupplier overdue) {
        return ProviderRegistry.guarded(() -> {
            if (summation instanceof Summation.Graph graph) {
                return openGraph(instance, graph, edge -> of(provider, index, edge).open(threads, overdue));
            } else if (summation instanceof LatentChoice latent) {
                return provider.openOnLatentGrid(index, instance, latent.grid(), threads);
            } else if (summation instanceof SortedTuples sorted) {
                return provider.openOnSortedTuples(index, instance, sorted, threads);
            } else if (summation instanceof Summation.PointGrids onGrids) {
                return provider.openOnPointGrids(index, instance, onGrids.grids(), threads);
            }
            return provider.open(index, instance, threads, overdue);
        });
    }

    /** Opens the engine of a graph, given a way to open those of its edges. */
    static Engine openGraph(Instance instance, Summation.Graph graph, Function<Instance, Engine> edges) {
        return new GraphEngine(instance, graph.tree(), edges.compose(Instance::asEdge));
    }

    /** Records the device, with the reason why it was taken, and the way to sum, unless a graph has done so. */
    void report(String whyThisDevice) {
        instance.decisions().record(Topic.DEVICE, device().toString(), whyThisDevice);
        if (!instance.isEdge()) {
            report(instance, summation);
        }
    }

    static void report(Instance instance, Summation summation) {
        instance.decisions().record(Topic.SUMMATION, summation.way().toString(), summation.reason());
    }
}
