package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.greenkhorn.cli.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What the OpenCL engine does to a process, and what it says when a part is missing. Each test has its own JVM. */
@EnabledOnOs(OS.LINUX)
class OpenClDriverTest {
    @TempDir
    Path folder;

    @BeforeEach
    void writePoints() throws IOException {
        Files.writeString(folder.resolve("a.csv"), "0.5\n1.5\n");
    }

    /** The other suites skip where the engine finds no device, so this stops them from skipping by a fault of ours. */
    @Test
    void poclIsFoundWhereItIsInstalled() {
        assumeTrue(Files.exists(Path.of("/etc/OpenCL/vendors/pocl.icd")) && System.getenv("OCL_ICD_VENDORS") == null,
                "PoCL is not installed");
        assertThat(Greenkhorn.devices()).anyMatch(status -> status.device().kind().equals("opencl") && status.usable()
                && status.description().contains("Portable Computing Language"));
    }

    @Test
    void aMissingDriverIsNamed() throws Exception {
        Subject.installed(Device.OPENCL);
        String empty = Files.createDirectory(folder.resolve("drivers")).toString();
        assertRefused(solve("opencl", Map.of("OCL_ICD_VENDORS", empty, "OCL_ICD_FILENAMES", "")), "no OpenCL driver");
    }

    @Test
    void aMissingLibraryIsNamed() throws Exception {
        assertRefused(solve("opencl", Map.of(), "-Dorg.lwjgl.opencl.libname=" + folder.resolve("libNone.so")),
                "no OpenCL library");
    }

    @Test
    void aMissingBindingIsNamed() throws Exception {
        assertRefused(solve("opencl", Map.of(), "-Dorg.lwjgl.libname=none"), "LWJGL's native library");
    }

    @Test
    void aDeviceThatIsNotThereIsRefused() throws Exception {
        Subject.installed(Device.OPENCL);
        assertRefused(solve("opencl:99", Map.of()), "greenkhorn devices");
    }

    @Test
    void aSolveThatNeedsNoGpuLoadsNothingOfLwjgl() throws Exception {
        assertThat(solve("auto", Map.of(), "-verbose:class").expect(0).out())
                .contains("OpenClProvider").doesNotContain("org.lwjgl");
    }

    /** Drivers built on LLVM install handlers for signals that the JVM needs for its own exceptions. */
    @Test
    void theDriverPrintsNothingAndLeavesTheJvmItsSignals() throws Exception {
        Subject.installed(Device.OPENCL);
        Jvm jvm = Jvm.run(folder, Map.of("POCL_KERNEL_CACHE", "0"), List.of(), Host.class).expect(0);
        assertThat(jvm.out().lines()).containsExactly("ArithmeticException", "NullPointerException");
    }

    /** A program that solves, and then has the faults that a JVM learns of by a signal. */
    static final class Host {
        public static void main(String[] args) {
            Greenkhorn.solve(Problems.clouds(1, 2, 8, 9), Options.defaults().withDevice(Device.OPENCL));
            String[] none = args.length == 0 ? null : args;
            for (IntSupplier fault : List.<IntSupplier>of(() -> 1 / args.length, () -> none.length)) {
                try {
                    System.out.println(fault.getAsInt());
                } catch (RuntimeException e) {
                    System.out.println(e.getClass().getSimpleName());
                }
            }
        }
    }

    private Jvm solve(String device, Map<String, String> environment, String... flags) throws Exception {
        return Jvm.run(folder, environment, List.of(flags), Main.class, "solve", "a.csv", "a.csv", "--device", device);
    }

    private static void assertRefused(Jvm jvm, String reason) {
        assertThat(jvm.expect(4).out()).isEmpty();
        assertThat(jvm.err()).contains(reason).doesNotContain("\tat ");
    }
}
