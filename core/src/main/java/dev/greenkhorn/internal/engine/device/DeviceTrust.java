package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;

/** Opens a GPU only after it has passed its {@link SelfCheck}. A pass is remembered, and a failure is not. */
final class DeviceTrust {
    private final Map<String, Boolean> trusted = new ConcurrentHashMap<>();

    /** Checks a device, and opens it. */
    Engine open(Route route, int threads, BooleanSupplier overdue) {
        check(route.provider(), route.index());
        return route.open(threads, overdue);
    }

    /** Throws if the device is reached through a GPU runtime and fails its self-check. */
    void check(EngineProvider provider, int device) {
        if (ProviderRegistry.reachesGpus(provider)) {
            trusted.computeIfAbsent(provider.kind() + ":" + device, name -> ProviderRegistry.guarded(() -> {
                SelfCheck.run(provider, device);
                return true;
            }));
        }
    }
}
