package dev.greenkhorn.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Runs scripts from a scratch folder, with an environment that the test controls. */
final class Shell {
    /** Surefire runs in the module's folder. */
    static final Path CHECKOUT = Path.of("").toAbsolutePath().getParent();

    final Map<String, String> environment = new HashMap<>();
    private final Path folder;

    Shell(Path folder) {
        this.folder = folder;
    }

    Result run(Path script, Object... arguments) throws IOException, InterruptedException {
        return start(script, arguments).finish();
    }

    Running start(Path script, Object... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(script.toString()));
        for (Object argument : arguments) {
            command.add(argument.toString());
        }
        Path out = Files.createTempFile(folder, "out", ".txt");
        Path err = Files.createTempFile(folder, "err", ".txt");
        ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile())
                .redirectOutput(out.toFile()).redirectError(err.toFile());
        builder.environment().clear();
        builder.environment().putAll(environment);
        return new Running(builder.start(), out, err);
    }

    /** A script that has ended. */
    record Result(int status, String out, String err) {
        Result expect(int expected) {
            assertThat(status).as("exit status, with output:%n%s%n%s", out, err).isEqualTo(expected);
            return this;
        }

        List<String> lines() {
            return out.lines().toList();
        }
    }

    /** A script that has started. */
    record Running(Process process, Path out, Path err) {
        Result finish() throws IOException, InterruptedException {
            process.getOutputStream().close();
            if (!process.waitFor(5, TimeUnit.MINUTES)) {
                process.descendants().forEach(ProcessHandle::destroyForcibly);
                process.destroyForcibly();
                throw new AssertionError("the script hung after: " + Files.readString(err));
            }
            return new Result(process.exitValue(), Files.readString(out), Files.readString(err));
        }
    }
}
