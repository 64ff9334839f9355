package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Finds and runs the programs that check the kernels from outside. */
final class Tools {
    private static final int TIMEOUT_MINUTES = 10;

    /** How a program ended, and all that it printed. */
    record Outcome(int status, String output) {}

    private Tools() {}

    /** The program of this name on the PATH. */
    static Optional<Path> find(String name) {
        return Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .map(folder -> new File(folder, name)).filter(File::canExecute).map(File::toPath).findFirst();
    }

    /** Runs a program to its end, and keeps what it prints in a new file of the folder. */
    static Outcome run(ProcessBuilder program, Path folder) throws IOException, InterruptedException {
        Path log = Files.createTempFile(folder, "output", ".txt");
        Process process = program.redirectErrorStream(true).redirectOutput(log.toFile()).start();
        try {
            assertThat(process.waitFor(TIMEOUT_MINUTES, TimeUnit.MINUTES)).as("%s ends", program.command()).isTrue();
            return new Outcome(process.exitValue(), Files.readString(log));
        } finally {
            process.destroyForcibly();
        }
    }
}
