package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class PipedInputTest {
    @Test
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "it has no SIGTERM")
    void removesTheCopyOnSigterm(@TempDir Path temporary) throws Exception {
        Process process = new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Djava.io.tmpdir=" + temporary, "-cp", System.getProperty("java.class.path"),
                "dev.greenkhorn.cli.Main", "solve", "-", "other").start();
        try {
            // More than a pipe holds, so the copy has begun when this returns.
            process.getOutputStream().write(Arrays.copyOf(new byte[] {'P', 'K', 3, 4}, 1 << 22));
            assertThat(temporary).isNotEmptyDirectory();
            // Unlike Process.destroy, this leaves the pipe open.
            process.toHandle().destroy();
            assertThat(process.waitFor()).isEqualTo(143);
            assertThat(temporary).isEmptyDirectory();
        } finally {
            process.destroyForcibly();
        }
    }
}
