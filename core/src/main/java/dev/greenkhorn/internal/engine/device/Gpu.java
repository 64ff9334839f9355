package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.Device;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;

/** A device of a GPU runtime, by its position among its provider's. */
record Gpu(EngineProvider provider, int index, boolean integrated) {
    Device device() {
        return ProviderRegistry.name(provider, index);
    }

    Route route(Instance instance) {
        return Route.of(provider, index, instance);
    }
}
