package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import dev.greenkhorn.internal.gpu.OclgrindWorkload.Arithmetic;
import dev.greenkhorn.internal.gpu.Tools.Outcome;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Runs the kernels on Oclgrind, a simulator that reports data races, accesses out of bounds, divergent barriers and
 * wrong API calls. Each run has a JVM of its own, in which Oclgrind is the only OpenCL driver.
 */
class OclgrindTest {
    /** The JVM's own notices. Any other line but the workload's last is a report from Oclgrind. */
    private static final String JVM_NOTICE = "(WARNING|SLF4J|Picked up|NOTE: Picked up).*|";

    @TempDir
    Path folder;
    private Path driver;

    @BeforeEach
    void needsOclgrind() {
        driver = Tools.find("oclgrind").stream()
                .flatMap(program -> List.of("../lib/oclgrind", "../lib", "../lib64").stream()
                        .map(lib -> program.resolveSibling(lib).resolve("liboclgrind-rt-icd.so")))
                .filter(Files::exists).findFirst()
                .orElseGet(() -> abort("Oclgrind (Debian: oclgrind) is not installed"));
    }

    @ParameterizedTest
    @EnumSource
    void everyKernelRunsWithoutAReport(Arithmetic arithmetic) throws Exception {
        Outcome outcome = run(arithmetic, "all");
        EnumSet<Kernel> kernels = EnumSet.allOf(Kernel.class);
        if (arithmetic != Arithmetic.DOUBLE) {
            kernels.removeAll(List.of(Kernel.AVERAGE_SPARSE, Kernel.SCAN_SPARSE));
            kernels.removeAll(List.of(Kernel.WEIGH_ROWS, Kernel.WEIGH_SLOPES, Kernel.SUM_ROWS, Kernel.SCAN_ROWS,
                    Kernel.SHIFT_LINES, Kernel.MULTIPLY_FACTORS, Kernel.FINISH_PRODUCT));
        }

        assertThat(outcome.output().lines().filter(line -> !line.matches(JVM_NOTICE)))
                .containsExactly("launched " + kernels);
        assertThat(outcome.status()).isZero();
    }

    /** The control. */
    @Test
    void aRemovedBarrierIsReportedAsARace() throws Exception {
        replace(Kernel.SELECT_BEST, "barrier\\(CLK_LOCAL_MEM_FENCE\\);", "");

        assertThat(run(Arithmetic.HARDWARE_EXP, "barriers").output())
                .contains("data race at local memory", "Kernel: selectBest");
    }

    /** Hides a kernel's source behind a copy in which the first match of a pattern is replaced. */
    private void replace(Kernel kernel, String pattern, String replacement) throws IOException {
        String file = kernel.function() + ".cl";
        Path copies = Files.createDirectories(folder.resolve(Kernel.class.getPackageName().replace('.', '/')));
        try (InputStream in = Kernel.class.getResourceAsStream(file)) {
            String source = new String(in.readAllBytes(), StandardCharsets.UTF_8);
            assertThat(source).containsPattern(pattern);
            Files.writeString(copies.resolve(file), source.replaceFirst(pattern, replacement));
        }
    }

    private Outcome run(Arithmetic arithmetic, String part) throws IOException, InterruptedException {
        Files.writeString(folder.resolve("oclgrind.icd"), driver + "\n");
        ProcessBuilder java = new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--add-modules=jdk.incubator.vector", "--enable-native-access=ALL-UNNAMED", "-XX:TieredStopAtLevel=1",
                "-cp", folder + File.pathSeparator + System.getProperty("java.class.path"),
                OclgrindWorkload.class.getName(), arithmetic.name(), part);
        java.environment().keySet().removeIf(name -> name.startsWith("OCL"));
        // By default Oclgrind allows two work-items to write the same value to one place.
        java.environment().putAll(Map.of("OCL_ICD_VENDORS", folder.toString(), "OCLGRIND_DATA_RACES", "1",
                "OCLGRIND_UNIFORM_WRITES", "1", "OCLGRIND_CHECK_API", "1", "OCLGRIND_MAX_ERRORS", "10"));
        return Tools.run(java, folder);
    }
}
