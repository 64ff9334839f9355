package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.isolated.Isolation;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** OpenCL in the drivers' own process, whether or not this JVM has libjsig. */
@EnabledOnOs(OS.LINUX)
class IsolatedDriverTest {
    private static final Variant DOUBLES = new Variant(Real.DOUBLE, 0, true, false);

    private final Instance instance = Instances.dense(33, 70);
    private final Accelerator device = TestedDevice.of("opencl", () -> {
        try {
            return Isolation.isolatedDevices();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    });

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyOperationAgreesWithTheOracle(boolean single) {
        Engine engine = new DeviceEngine("device:0", device, instance, 1);
        try (engine) {
            Comparison.compare(engine, instance, 0.1, single);
        }
        assertThat(engine.traffic().orElseThrow().launches()).isPositive();
        assertThat(device.compilations()).isPositive();
    }

    @Test
    void aLongTransferArrivesWholeOnAnInterruptedThread() {
        double[] sent = new Random(1).doubles(1_200_003).toArray();
        double[] back = new double[sent.length];
        Thread.currentThread().interrupt();
        try (Program program = device.load(DOUBLES, new Sizes(1, sent.length + 5, 1, 1, 1))) {
            program.write(Buffer.STATE, 5, sent, sent.length);
            program.read(Buffer.STATE, 5, back, back.length);
        } finally {
            assertThat(Thread.interrupted()).isTrue();
        }
        assertThat(back).isEqualTo(sent);
    }

    @Test
    void theFaultOfAWriteIsThrownByTheNextRead() {
        try (Program program = device.load(DOUBLES, new Sizes(1, 4, 1, 1, 1))) {
            program.write(Buffer.STATE, 100, new double[1], 1);
            assertThatThrownBy(() -> program.read(Buffer.STATE, 0, new double[1], 1))
                    .isInstanceOf(DeviceUnavailableException.class).hasMessageContaining("send the problem");
        }
    }

    @Test
    void aDriverThatDiesFailsOnlyItsSolves() {
        try (Engine engine = new DeviceEngine("device:0", device, instance, 1)) {
            Iterate iterate = new Iterate(instance.shape(), 0.1);
            engine.recompute(iterate);
            List<ProcessHandle> drivers = ProcessHandle.current().children()
                    .filter(child -> child.info().commandLine().orElse("").contains("-XX:ErrorFile")).toList();
            assertThat(drivers).hasSize(1);
            drivers.get(0).destroyForcibly();
            drivers.get(0).onExit().join();
            assertThatThrownBy(() -> engine.recompute(iterate)).isInstanceOf(DeviceUnavailableException.class)
                    .hasMessageContainingAll("OpenCL driver ended", "use the CPU");
        }
        try (Engine engine = new DeviceEngine("device:0", device, instance, 1)) {
            Comparison.compare(engine, instance, 0.1, false);
        }
    }
}
