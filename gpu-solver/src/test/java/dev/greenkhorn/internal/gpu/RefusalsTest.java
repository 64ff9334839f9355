package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.DeviceStatus;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Form;
import java.io.IOException;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each reason that TornadoVM cannot run names its cause and its mend. None of this needs an SDK. */
class RefusalsTest {
    private record IdleDevice(Traits traits) implements Accelerator {
        @Override
        public Program load(Sizes sizes) {
            return new Idle(IntBuffer.allocate(sizes.plan()), DoubleBuffer.allocate(sizes.state()));
        }
    }

    /** Takes every call, and computes nothing. */
    private record Idle(IntBuffer plan, DoubleBuffer state) implements Accelerator.Program {
        @Override
        public void store(int at, double[] values, int count) {}

        @Override
        public void run(int sumGroups, int finishGroups) {}

        @Override
        public void close() {}
    }

    @Test
    void theFirstMissingThingIsNamed(@TempDir Path sdk) throws IOException {
        String home = sdk.toString();
        refuses(new TornadoSetup("", 17, false, false)::check, "no TornadoVM SDK", "./setup-tornado.sh");
        refuses(new TornadoSetup(home, 25, true, false)::check, home, "holds no TornadoVM SDK", "./setup-tornado.sh");
        Files.createDirectories(sdk.resolve("share/java/tornado"));
        refuses(new TornadoSetup(home, 17, false, false)::check, "needs JDK 25", "this is JDK 17", "JAVA_HOME");
        refuses(new TornadoSetup(home, 25, false, true)::check, "built without", "-Dtornado.sdk");
        refuses(new TornadoSetup(home, 25, true, false)::check, "without TornadoVM's flags", "--printJavaFlags");
    }

    @Test
    void aJvmWithTheFlagsNeedsNoVariable() {
        assertThatCode(new TornadoSetup("", 25, true, true)::check).doesNotThrowAnyException();
    }

    @Test
    void theSurveyCallsItUsableOnlyWithTheRuntime() {
        DeviceStatus first = Greenkhorn.devices().get(0);
        assertThat(first.device().kind()).isEqualTo("tornado");
        assertThat(first.usable()).as(first.reason()).isEqualTo(Boolean.getBoolean("greenkhorn.test.tornado"));
    }

    @Test
    void aDeviceWithoutDoublesIsRefused() {
        refuses(open(false, 1 << 30, Instances.dense(2, 2)), "a card has no double precision", "--device cpu");
    }

    @Test
    void aCostLargerThanABufferIsRefused() {
        refuses(open(true, 1_000_000, Instances.dense(500, 500)), "needs 2 MB", "holds 1 MB", "--device cpu");
    }

    @Test
    void aSliceTooLongToCountIsRefused() {
        refuses(open(true, 1 << 30, Instances.points(Form.SQUARED, 1, 9000, 9000, 9000, 9000, 9000, 9000)), "slice");
    }

    @Test
    void aLaunchThatSilentlyDidNothingIsAFault() {
        Instance instance = Instances.dense(3, 4);
        Accelerator device = new IdleDevice(new Accelerator.Traits("a card", true, true, 256, 8, 1 << 30));
        try (Engine engine = new DeviceEngine("tornado:0", device, instance)) {
            refuses(() -> engine.recompute(new Iterate(instance.shape(), 1)), "dropped a launch");
        }
    }

    private static ThrowingCallable open(boolean doubles, long bytes, Instance instance) {
        Accelerator device = new IdleDevice(new Accelerator.Traits("a card", true, doubles, 256, 8, bytes));
        return () -> new DeviceEngine("tornado:0", device, instance).close();
    }

    private static void refuses(ThrowingCallable call, String... words) {
        assertThatThrownBy(call).isInstanceOf(DeviceUnavailableException.class).hasMessageContainingAll(words);
    }
}
