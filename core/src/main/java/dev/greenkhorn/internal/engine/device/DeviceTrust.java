package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Summation.Way;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Runs a GPU's {@link SelfCheck}, once for each kind of problem. A pass is remembered, and a failure is not. */
final class DeviceTrust {
    private final Map<String, Boolean> trusted = new ConcurrentHashMap<>();

    /** Checks a device on the kind of problem that a route has. The engine of a latent grid checks its own kernels. */
    void check(Route route, boolean single) {
        if (route.summation().way() != Way.LATENT_GRID) {
            check(route.provider(), route.index(), ProblemKind.of(route.instance(), single));
        }
    }

    /** Throws if the device is reached through a GPU runtime and fails its self-check. */
    void check(EngineProvider provider, int device, ProblemKind kind) {
        if (ProviderRegistry.reachesGpus(provider)) {
            String key = provider.kind() + ":" + device + " " + kind.key();
            trusted.computeIfAbsent(key, unused -> ProviderRegistry.guarded(() -> {
                SelfCheck.run(provider, device, kind);
                return true;
            }));
        }
    }
}
