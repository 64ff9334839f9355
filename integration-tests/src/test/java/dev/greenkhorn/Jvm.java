package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** A class that has run to its end in a JVM of its own, on the tests' class path. */
record Jvm(int status, String out, String err) {
    static Jvm run(Path folder, Map<String, String> environment, List<String> flags, Class<?> main, String... args)
            throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(Path.of(System.getProperty("java.home"), "bin", "java")
                .toString(), "--enable-native-access=ALL-UNNAMED", "-cp", System.getProperty("java.class.path")));
        command.addAll(flags);
        command.add(main.getName());
        command.addAll(List.of(args));
        Path out = Files.createTempFile(folder, "out", ".txt");
        Path err = Files.createTempFile(folder, "err", ".txt");
        ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile())
                .redirectOutput(out.toFile()).redirectError(err.toFile());
        builder.environment().putAll(environment);
        Process process = builder.start();
        if (!process.waitFor(5, TimeUnit.MINUTES)) {
            process.destroyForcibly();
            throw new AssertionError("the JVM hung after: " + Files.readString(err));
        }
        return new Jvm(process.exitValue(), Files.readString(out), Files.readString(err));
    }

    Jvm expect(int expected) {
        assertThat(status).as("exit status, with output:%n%s%n%s", out, err).isEqualTo(expected);
        return this;
    }

    /** A number in the JSON on standard output. */
    double number(String field) {
        return Double.parseDouble(out.split("\"" + field + "\" : ", 2)[1].split("[,\\s]", 2)[0]);
    }
}
