package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.DeviceStatus;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each reason that TornadoVM cannot run names its cause and its mend. None of this needs an SDK. */
class RefusalsTest {
    /** A device that is only described. */
    private record IdleDevice(Accelerator.Traits traits) implements Accelerator {
        @Override
        public Program load(Variant variant, Sizes sizes) {
            throw new AssertionError("a refusal must come before anything is loaded");
        }

        @Override
        public long compilations() {
            return 0;
        }
    }

    @Test
    void theFirstMissingThingIsNamed(@TempDir Path sdk) throws IOException {
        String home = sdk.toString();
        refuses(new TornadoSetup("", 17, false, false, "")::check, "no TornadoVM SDK", "./setup-tornado.sh");
        refuses(new TornadoSetup(home, 25, true, false, "")::check, home, "holds no TornadoVM SDK",
                "./setup-tornado.sh");
        Files.createDirectories(sdk.resolve("share/java/tornado"));
        refuses(new TornadoSetup(home, 17, false, false, "")::check, "needs JDK 25", "this is JDK 17", "JAVA_HOME");
        refuses(new TornadoSetup(home, 25, false, true, "")::check, "built without", "./package.sh");
        refuses(new TornadoSetup(home, 25, true, false, "")::check, "without TornadoVM's flags", "java-flags");
    }

    @Test
    void aJvmWithTheFlagsNeedsNoVariable() {
        assertThatCode(new TornadoSetup("", 25, true, true, "")::check).doesNotThrowAnyException();
    }

    @Test
    void theSurveyCallsItUsableOnlyWithTheRuntime() {
        DeviceStatus first = Greenkhorn.devices().stream().filter(status -> status.device().kind().equals("tornado"))
                .findFirst().orElseThrow();
        assertThat(first.usable()).as(first.reason()).isEqualTo(Boolean.getBoolean("greenkhorn.test.tornado"));
    }

    @Test
    void pointsLargerThanABufferAreRefused() {
        Accelerator device = new IdleDevice(new Accelerator.Traits("a card", true, true, 256, 8, 1_000_000));
        refuses(() -> new DeviceEngine("tornado:0", device, Instances.points(new SquaredEuclidean(), 250, 500, 500), 1)
                .close(),
                "needs 3 MB", "holds 1 MB", "use the CPU");
    }

    private static void refuses(ThrowingCallable call, String... words) {
        assertThatThrownBy(call).isInstanceOf(DeviceUnavailableException.class).hasMessageContainingAll(words);
    }
}
