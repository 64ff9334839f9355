package dev.greenkhorn.internal.gpu;

import static org.junit.jupiter.api.Assumptions.abort;

import dev.greenkhorn.Device;
import dev.greenkhorn.DeviceUnavailableException;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;

/** Finds the device that a runtime's kernels are tested on: its first, unless {@code test.sh --device} names one. */
final class TestedDevice {
    private TestedDevice() {}

    /** A runtime that cannot start skips the test, or fails it if it was named. */
    static Accelerator of(String kind, Supplier<List<? extends Accelerator>> devices) {
        Device named = Device.of(System.getProperty("greenkhorn.test.device", "auto"));
        if (named.kind().equals(kind)) {
            return named.index().isPresent() ? devices.get().get(named.index().getAsInt())
                    : devices.get().stream().min(Comparator.comparing((Accelerator device) -> !device.traits().gpu())
                            .thenComparing(device -> device.traits().integrated())).orElseThrow();
        }
        try {
            return devices.get().get(0);
        } catch (DeviceUnavailableException e) {
            return abort(kind + ": " + e.getMessage());
        }
    }
}
