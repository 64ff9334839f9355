package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;

/** Opens a GPU only after it has passed its {@link SelfCheck}. A pass is remembered, and a failure is not. */
final class DeviceTrust {
    private final Map<String, Boolean> trusted = new ConcurrentHashMap<>();

    /** Checks a device, and opens it. */
    Engine open(EngineProvider provider, int device, Instance instance, int threads, BooleanSupplier overdue) {
        check(provider, device);
        return ProviderRegistry.guarded(() -> provider.open(device, instance, threads, overdue));
    }

    /** Throws if the device is reached through a GPU runtime and fails its self-check. */
    void check(EngineProvider provider, int device) {
        if (ProviderRegistry.GPU_KINDS.contains(provider.kind())) {
            trusted.computeIfAbsent(provider.kind() + ":" + device, name -> ProviderRegistry.guarded(() -> {
                SelfCheck.run(provider, device);
                return true;
            }));
        }
    }
}
