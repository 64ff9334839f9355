package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.Device;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import java.util.List;

/** A device of a GPU runtime, by its position among its provider's. */
record Gpu(EngineProvider provider, int index, boolean integrated) {
    Device device() {
        return ProviderRegistry.name(provider, index);
    }

    Route route(Instance instance) {
        return Route.of(provider, index, instance);
    }

    /** The route that {@link #route} gives, and then its rival if there is one. */
    List<Route> routes(Instance instance) {
        Route first = route(instance);
        return ProviderRegistry.guarded(() -> provider.rivalSummation(index, instance))
                .map(rival -> List.of(first, new Route(provider, index, instance, rival))).orElse(List.of(first));
    }
}
