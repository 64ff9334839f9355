package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The kernels on TornadoVM's first device. Expected values are the oracle's, or a closed form. */
class TornadoEngineTest extends KernelContract {
    @BeforeEach
    void needsTheSdk() {
        assumeTrue(Boolean.getBoolean("greenkhorn.test.tornado"), "no TornadoVM SDK; run ./setup-tornado.sh");
    }

    @Override
    Accelerator device() {
        return TestedDevice.of("tornado", TornadoProvider::accelerators);
    }

    /** Two more unpack the commands. */
    @Override
    int launchesInAStep() {
        return super.launchesInAStep() + 2;
    }

    /** Compiled code belongs to a workspace, so the second solve must come after the first. */
    @Override
    @Test
    void aSecondSolveOfTheSameKindCompilesNothing() {
        compare(new DisguisedDevice(device()), Instances.points(new SquaredEuclidean(), 3, 63, 65), 0.1, 1);
        long compiled = device().compilations();
        assertThat(compiled).isPositive();

        compare(new DisguisedDevice(device()), Instances.points(new SquaredEuclidean(), 2, 90, 51), 0.3, 1);

        assertThat(device().compilations()).isEqualTo(compiled);
    }

    /** The OpenCL loader is pointed at an empty folder of drivers, in a JVM of its own. */
    @Test
    @EnabledOnOs(OS.LINUX)
    void aMissingDriverIsNamed(@TempDir Path folder) throws Exception {
        assertThat(probe(folder, Files.createDirectory(folder.resolve("drivers")))).isEqualTo(1);
        assertThat(folder.resolve("err")).content().contains("found no OpenCL driver", "pocl-opencl-icd");
    }

    /** Oclgrind's device has several types, and TornadoVM throws when asked for it. */
    @Test
    void anOddDeviceDoesNotHideTheOthers(@TempDir Path folder) throws Exception {
        Path oclgrind = Path.of("/usr/lib/oclgrind/liboclgrind-rt-icd.so");
        Path pocl = Path.of("/etc/OpenCL/vendors/pocl.icd");
        assumeTrue(Files.exists(oclgrind) && Files.exists(pocl), "no Oclgrind or no PoCL; install both");
        Path drivers = Files.createDirectory(folder.resolve("drivers"));
        Files.writeString(drivers.resolve("oclgrind.icd"), oclgrind + "\n");
        Files.copy(pocl, drivers.resolve("pocl.icd"));

        int exit = probe(folder, drivers);

        assertThat(exit).as(Files.readString(folder.resolve("err"))).isZero();
        assertThat(folder.resolve("out")).content().contains("OPENCL back end").doesNotContain("Oclgrind");
    }

    /** Runs {@link Probe} on these OpenCL drivers, with its output in the folder, and returns its exit code. */
    private static int probe(Path folder, Path drivers) throws Exception {
        assumeTrue(TornadoProvider.accelerators().stream().allMatch(d -> d.traits().description().contains("OPENCL")),
                "the SDK has a back end other than OpenCL");
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Probe.class.getName()));
        ProcessBuilder child = new ProcessBuilder(command)
                .redirectOutput(folder.resolve("out").toFile()).redirectError(folder.resolve("err").toFile());
        child.environment().put("OCL_ICD_VENDORS", drivers.toString());
        child.environment().remove("OCL_ICD_FILENAMES");
        return child.start().waitFor();
    }

    /** Sums a small problem on the first device and prints the devices. A refusal ends the JVM. */
    static final class Probe {
        public static void main(String[] arguments) {
            TornadoProvider provider = new TornadoProvider();
            try (Engine engine = provider.open(0, Instances.dense(3, 4), 1)) {
                engine.recompute(new Iterate(new int[] {3, 4}, 1));
            }
            System.out.println(provider.devices());
        }
    }
}
