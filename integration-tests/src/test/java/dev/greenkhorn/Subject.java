package dev.greenkhorn;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.greenkhorn.internal.cpu.CpuEngine;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.cpu.simd.AutoVectorOps;
import dev.greenkhorn.internal.engine.Capabilities;
import dev.greenkhorn.internal.engine.Capabilities.Role;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Summation.Way;
import dev.greenkhorn.internal.engine.device.Engines;
import java.util.List;
import java.util.function.BiFunction;

/** An engine under test. */
record Subject(Engines engines, Device device) {
    static final Subject ORACLE = new Subject(Engines.installed(), Device.REFERENCE);

    private static List<DeviceStatus> found;

    static Subject scalar() {
        return cpu(CpuProvider::scalar);
    }

    static Subject autoVector() {
        return cpu((instance, threads) -> new CpuEngine(instance, new AutoVectorOps(), threads));
    }

    static Subject vector() {
        return cpu(CpuProvider::vector);
    }

    /** Skips the test, with the reason, where the device is absent. One that fails its self-check fails the test. */
    static synchronized Subject installed(Device device) {
        // The device that test.sh names is never skipped.
        Device named = Device.of(System.getProperty("greenkhorn.test.device", "auto"));
        if (named.kind().equals(device.kind())) {
            return new Subject(Engines.installed(), named);
        }
        found = found == null ? Greenkhorn.devices() : found;
        DeviceStatus status = found.stream().filter(s -> s.device().kind().equals(device.kind())).findFirst().get();
        assumeTrue(!status.description().isEmpty(), () -> device + ": " + status.reason());
        return new Subject(Engines.installed(), device);
    }

    static EngineProvider provider(String kind, boolean gpu, BiFunction<Instance, Integer, Engine> open) {
        return new EngineProvider() {
            @Override
            public String kind() {
                return kind;
            }

            @Override
            public List<Hardware> devices() {
                return List.of(new Hardware("a stand-in", gpu));
            }

            @Override
            public Capabilities capabilities() {
                return kind.equals("cpu") ? Capabilities.of(Role.HOST, Way.SPARSE, Way.GRAPH)
                        : Capabilities.of(Role.GPU_RUNTIME, Way.GRAPH);
            }

            @Override
            public Engine open(int device, Instance instance, int threads) {
                return open.apply(instance, threads);
            }
        };
    }

    private static Subject cpu(BiFunction<Instance, Integer, Engine> open) {
        return new Subject(new Engines(List.of(provider("cpu", false, open)), 0), Device.CPU);
    }

    Solution solve(Problem problem, Options options) {
        return Greenkhorn.solve(problem, options.withDevice(device), engines);
    }
}
