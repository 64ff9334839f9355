package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.Device;
import dev.greenkhorn.internal.engine.EngineProvider;

/** A device of a GPU runtime, by its position among its provider's. */
record Gpu(EngineProvider provider, int index, boolean integrated) {
    Device device() {
        return Device.of(provider.kind() + ":" + index);
    }
}
