package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.params.provider.Arguments.arguments;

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
        return TornadoProvider.accelerators().get(0);
    }

    /** The OpenCL loader is pointed at an empty folder of drivers, in a JVM of its own. */
    @Test
    @EnabledOnOs(OS.LINUX)
    void aMissingDriverIsNamedAndStandardOutputStaysEmpty(@TempDir Path folder) throws Exception {
        assumeTrue(TornadoProvider.accelerators().stream().allMatch(d -> d.traits().description().contains("OPENCL")),
                "the SDK has a back end other than OpenCL");
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Probe.class.getName()));
        ProcessBuilder child = new ProcessBuilder(command)
                .redirectOutput(folder.resolve("out").toFile()).redirectError(folder.resolve("err").toFile());
        child.environment().put("OCL_ICD_VENDORS", Files.createDirectory(folder.resolve("drivers")).toString());
        child.environment().remove("OCL_ICD_FILENAMES");
        assertThat(child.start().waitFor()).isEqualTo(1);
        assertThat(folder.resolve("out")).isEmptyFile();
        assertThat(folder.resolve("err")).content().contains("found no OpenCL driver", "pocl-opencl-icd");
    }

    /** Lists the devices, and lets a refusal end the JVM. */
    static final class Probe {
        public static void main(String[] arguments) {
            new TornadoProvider().devices();
        }
    }
}
