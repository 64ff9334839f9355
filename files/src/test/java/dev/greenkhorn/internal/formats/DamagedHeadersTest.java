package dev.greenkhorn.internal.formats;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Files whose sizes are false must be read or refused, by a JVM of little memory. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "a path cannot hold a colon")
class DamagedHeadersTest {
    @Test
    void noFalseSizeExhaustsTheHeap(@TempDir Path folder) throws IOException, InterruptedException {
        // jHDF asks for some buffers before any check, so for HDF5 the failure of such a request is allowed.
        assertThat(run(folder, "-XX:+ExitOnOutOfMemoryError", "plain.mat:X", "plain.mat:s/p", "plain.mat:c/2"))
                .contains("done");
        assertThat(run(folder, "-XX:-ExitOnOutOfMemoryError", "v73.mat:X", "layouts.h5:layers/lying"))
                .contains("needs at least", "done");
    }

    private static String run(Path folder, String flag, String... names) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(Path.of(System.getProperty("java.home"), "bin", "java")
                .toString(), "-Xmx64m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", flag, "-cp",
                System.getProperty("java.class.path"), DamagedHeadersTest.class.getName(), folder.toString()));
        command.addAll(List.of(names));
        Path log = folder.resolve("log");
        Process jvm = new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
        try {
            assertThat(jvm.waitFor(2, TimeUnit.MINUTES)).isTrue();
            assertThat(jvm.exitValue()).as(Files.readString(log)).isZero();
            return Files.readString(log);
        } finally {
            jvm.destroyForcibly();
        }
    }

    /** Reads each array from copies of its file, in which one word after another claims about a billion. */
    public static void main(String[] args) throws IOException {
        Path copy = Path.of(args[0], "copy");
        for (String name : List.of(args).subList(1, args.length)) {
            String[] parts = name.split(":", -1);
            byte[] whole = NamedArraysTest.bytes(parts[0]);
            Path array = Path.of(copy + ":" + parts[1]);
            Files.write(copy, whole);
            String fault = fault(array);
            System.out.println(fault);
            for (int at = Integer.BYTES - 1; fault.isEmpty() && at < whole.length; at += Integer.BYTES) {
                byte[] changed = whole.clone();
                changed[at] = 0x3F;
                Files.write(copy, changed);
                fault(array);
            }
        }
        System.out.println("done");
    }

    private static String fault(Path array) {
        try {
            new Inputs(warning -> { }).morePoints(array);
            return "";
        } catch (FileException e) {
            return e.getMessage();
        }
    }
}
