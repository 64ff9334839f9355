package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.Device;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Capabilities.Role;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.EngineProvider.Hardware;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** The engine providers that can be used, by their roles. Within a role, the quickest to start is first. */
final class ProviderRegistry {
    private final List<EngineProvider> providers;

    ProviderRegistry(List<EngineProvider> providers) {
        this.providers = providers.stream().sorted(Comparator.comparing(ProviderRegistry::role)
                .thenComparingDouble(provider -> provider.startup().seconds())).toList();
    }

    List<EngineProvider> all() {
        return providers;
    }

    /** The providers that reach a GPU, in the order in which auto tries them. */
    List<EngineProvider> gpuRuntimes() {
        return providers.stream().filter(ProviderRegistry::reachesGpus).toList();
    }

    /** The provider of this machine's cores. */
    EngineProvider host() {
        return providers.stream().filter(provider -> role(provider) == Role.HOST).findFirst()
                .orElseGet(() -> provider(Device.CPU.kind()));
    }

    static Role role(EngineProvider provider) {
        return provider.capabilities().role();
    }

    static boolean reachesGpus(EngineProvider provider) {
        return role(provider) == Role.GPU_RUNTIME;
    }

    /** The name under which a device is listed. Only those of a GPU runtime are numbered. */
    static Device name(EngineProvider provider, int index) {
        return Device.of(reachesGpus(provider) ? provider.kind() + ":" + index : provider.kind());
    }

    Optional<EngineProvider> find(String kind) {
        return providers.stream().filter(provider -> provider.kind().equals(kind)).findFirst();
    }

    /** As {@link #find}, but throws an error that says what to install. */
    EngineProvider provider(String kind) {
        return find(kind).orElseThrow(() -> new DeviceUnavailableException(
                "no " + kind + " engine is on the class path; " + switch (kind) {
                    case "cpu", "reference" -> "add dev.greenkhorn:greenkhorn-cpu-reference";
                    case "spark" -> "add dev.greenkhorn:greenkhorn-spark and Spark, or run ./greenkhorn in a checkout";
                    default -> "add dev.greenkhorn:greenkhorn-gpu-solver";
                }));
    }

    /** The position, among a provider's devices, of the named one. By default it is a GPU, discrete if any is. */
    static int indexOf(EngineProvider provider, Device device) {
        List<Hardware> devices = guarded(provider::devices);
        if (device.index().isEmpty()) {
            return devices.stream().filter(Hardware::gpu).min(Comparator.comparing(Hardware::integrated))
                    .map(devices::indexOf).orElse(0);
        }
        if (device.index().getAsInt() >= devices.size()) {
            throw new DeviceUnavailableException("the last device of its kind is " + provider.kind() + ":"
                    + (devices.size() - 1) + "; `greenkhorn devices` lists them");
        }
        return device.index().getAsInt();
    }

    /** A native library that is missing or mismatched shows as a linkage error, and must not end the solve. */
    static <T> T guarded(Supplier<T> call) {
        try {
            return call.get();
        } catch (LinkageError e) {
            throw new DeviceUnavailableException("its runtime did not load (" + e + "); reinstall it", e);
        } catch (OutOfMemoryError e) {
            throw new DeviceUnavailableException("there is too little memory for it (" + e.getMessage() + ")", e);
        }
    }
}
