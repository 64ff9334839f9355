package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.Device;
import dev.greenkhorn.DeviceStatus;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.EngineProvider.Hardware;
import java.util.ArrayList;
import java.util.List;

/** Lists every device, with whether it works and why auto would or would not pick it. */
final class DeviceSurvey {
    private final ProviderRegistry registry;
    private final DeviceTrust trust;

    DeviceSurvey(ProviderRegistry registry, DeviceTrust trust) {
        this.registry = registry;
        this.trust = trust;
    }

    /** Probes and checks every device, in auto's order of preference. */
    List<DeviceStatus> run() {
        List<DeviceStatus> found = new ArrayList<>();
        for (String kind : List.of("tornado", "opencl", "cpu", "reference", "spark")) {
            registry.find(kind).ifPresent(provider -> survey(provider, found));
        }
        return List.copyOf(found);
    }

    private void survey(EngineProvider provider, List<DeviceStatus> found) {
        String kind = provider.kind();
        List<Hardware> devices;
        try {
            devices = ProviderRegistry.guarded(provider::devices);
        } catch (DeviceUnavailableException e) {
            found.add(new DeviceStatus(Device.of(kind), "", false, false, String.valueOf(e.getMessage())));
            return;
        }
        boolean runtime = ProviderRegistry.GPU_KINDS.contains(kind);
        for (int i = 0; i < devices.size(); i++) {
            Hardware hardware = devices.get(i);
            Device device = Device.of(runtime ? kind + ":" + i : kind);
            try {
                trust.check(provider, i);
            } catch (DeviceUnavailableException e) {
                String reason = String.valueOf(e.getMessage());
                found.add(new DeviceStatus(device, hardware.description(), false, false, reason));
                continue;
            }
            boolean eligible = runtime ? hardware.gpu() : kind.equals("cpu");
            boolean picked = eligible && found.stream().noneMatch(DeviceStatus::picked);
            String reason;
            if (picked) {
                reason = runtime ? "the first GPU that works; small problems still go to the CPU" : "no GPU can run";
            } else if (eligible) {
                reason = "an earlier device is preferred for large problems";
            } else {
                reason = runtime ? "it is itself a CPU" : "it runs only when named";
            }
            found.add(new DeviceStatus(device, hardware.description(), true, picked, reason));
        }
    }
}
