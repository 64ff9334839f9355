package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.Device;
import dev.greenkhorn.DeviceStatus;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Capabilities.Role;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.EngineProvider.Hardware;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Lists every device, with whether it works and why auto would or would not pick it. */
final class DeviceSurvey {
    private final ProviderRegistry registry;
    private final DeviceTrust trust;
    private final Set<Device> discrete = new HashSet<>();

    DeviceSurvey(ProviderRegistry registry, DeviceTrust trust) {
        this.registry = registry;
        this.trust = trust;
    }

    /** Probes and checks every device, and marks the one that auto tries first. */
    List<DeviceStatus> run() {
        List<DeviceStatus> found = new ArrayList<>();
        registry.all().forEach(provider -> survey(provider, found));
        Optional<DeviceStatus> first = found.stream().filter(DeviceStatus::picked)
                .min(Comparator.comparing(status -> !discrete.contains(status.device())));
        return found.stream().map(status -> !status.picked() || first.equals(Optional.of(status)) ? status
                : new DeviceStatus(status.device(), status.description(), true, false,
                        "it runs a problem only if it should be faster than " + first.orElseThrow().device()))
                .toList();
    }

    /** Marks as picked each device that auto could use. */
    private void survey(EngineProvider provider, List<DeviceStatus> found) {
        List<Hardware> devices;
        try {
            devices = ProviderRegistry.guarded(provider::devices);
        } catch (DeviceUnavailableException e) {
            found.add(new DeviceStatus(Device.of(provider.kind()), "", false, false, String.valueOf(e.getMessage())));
            return;
        }
        boolean runtime = ProviderRegistry.reachesGpus(provider);
        for (int i = 0; i < devices.size(); i++) {
            Hardware hardware = devices.get(i);
            Device device = ProviderRegistry.name(provider, i);
            try {
                trust.check(provider, i, ProblemKind.plain(true));
                trust.check(provider, i, ProblemKind.plain(false));
            } catch (DeviceUnavailableException e) {
                String reason = String.valueOf(e.getMessage());
                found.add(new DeviceStatus(device, hardware.description(), false, false, reason));
                continue;
            }
            boolean eligible = runtime ? hardware.gpu() : ProviderRegistry.role(provider) == Role.HOST;
            if (hardware.gpu() && !hardware.integrated()) {
                discrete.add(device);
            }
            String reason;
            if (eligible) {
                reason = runtime ? "the first GPU to be tried; a problem goes to the device that should be fastest"
                        : "no GPU can run";
            } else {
                reason = runtime ? "it is itself a CPU" : "it runs only when named";
            }
            found.add(new DeviceStatus(device, hardware.description(), true, eligible, reason));
        }
    }
}
