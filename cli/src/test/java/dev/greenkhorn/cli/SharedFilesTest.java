package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Device;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Message;
import dev.greenkhorn.Method;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.files.CheckpointFile;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.files.Input;
import dev.greenkhorn.files.InputReader;
import dev.greenkhorn.files.SolutionFolder;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command line and a Java program use each other's checkpoints and output folders. */
class SharedFilesTest {
    private static final Options CYCLIC = Options.defaults().withMethod(Method.CYCLIC).withDevice(Device.CPU);

    private final List<Message> warnings = new ArrayList<>();

    @TempDir
    Path folder;
    private Path state;
    private Input<List<Measure>> input;
    private Problem problem;

    @BeforeEach
    void readTheProblem() throws IOException {
        state = folder.resolve("state");
        input = InputReader.warningTo(warnings::add).measures(
                Files.writeString(folder.resolve("a.csv"), "name,x,weight\np,0.0,1\nq,0.4,2\nr,1.1,3\n"),
                Files.writeString(folder.resolve("b.csv"), "x,weight\n0.2,4\n0.9,2\n"));
        problem = Problem.of(input.value()).withEta(0.1);
    }

    @Test
    void eachResumesTheOthersCheckpoint() {
        solve(3, "--checkpoint", state, "--max-iterations", 2);

        CheckpointFile saved = CheckpointFile.open(state, problem);
        assertThat(saved.savedIterations()).hasValue(2);
        Solution resumed = Greenkhorn.solve(problem,
                saved.resuming(CYCLIC.withMaxIterations(4), Duration.ofDays(1), warnings::add));
        saved.save(resumed);
        Solution unbroken = Greenkhorn.solve(problem, CYCLIC.withMaxIterations(resumed.iterations()));
        assertThat(resumed.iterations()).isGreaterThan(2);
        assertThat(resumed.transportCost()).isCloseTo(unbroken.transportCost(), within(1e-12));

        assertThat(solve(0, "--checkpoint", state))
                .contains("resuming from " + state + " after " + resumed.iterations() + " steps");
        assertThat(warnings).isEmpty();
    }

    @Test
    void aSolveSavesAsItGoes() {
        CheckpointFile fresh = CheckpointFile.open(state, problem);
        Greenkhorn.solve(problem, fresh.resuming(CYCLIC, Duration.ZERO, warnings::add));

        assertThat(fresh.savedIterations()).isEmpty();
        assertThat(solve(0, "--checkpoint", state)).contains("resuming from");
    }

    @Test
    void theCheckpointOfAnotherProblemIsRefusedAndKept() throws IOException {
        solve(0, "--checkpoint", state);
        byte[] before = Files.readAllBytes(state);

        assertThatThrownBy(() -> CheckpointFile.open(state, problem.withEta(0.2))).isInstanceOf(FileException.class)
                .hasMessageContainingAll("another problem", "Options.withWarmStart()");
        assertThat(state).hasBinaryContent(before);
    }

    @Test
    void bothWriteTheSameFolder() throws IOException {
        Path theirs = folder.resolve("command");
        Path ours = folder.resolve("java");
        solve(0, "--out", theirs, "--no-pictures");
        Solution solution = Greenkhorn.solve(problem, CYCLIC);

        assertThat(SolutionFolder.write(ours, problem, solution, 6, input))
                .containsExactly("potentials.csv", "plan.csv", "result.json");
        assertThat(fieldNames(ours)).isEqualTo(fieldNames(theirs)).contains("format_version", "transport_cost");
        for (String table : List.of("potentials.csv", "plan.csv")) {
            assertThat(withoutDecimals(ours.resolve(table))).isEqualTo(withoutDecimals(theirs.resolve(table)))
                    .contains(",q\n");
        }
        assertThat(SolutionFolder.readPotentials(ours).get(0)).containsExactly(solution.potentials().get(0));
        assertThat(SolutionFolder.readPotentials(theirs).get(0))
                .containsExactly(solution.potentials().get(0), within(1e-9));
        assertThat(SolutionFolder.readPotentials(ours).eta()).isEqualTo(0.1);
        solve(0, "--warm-start", ours, "--max-iterations", 1);
    }

    @Test
    void theSolutionOfAnotherShapeIsNotWritten() {
        Measure first = input.value().get(0);
        Solution other = Greenkhorn.solve(Problem.of(first, first).withEta(0.1), CYCLIC);

        assertThatThrownBy(() -> SolutionFolder.write(state, problem, other, 0))
                .isInstanceOf(InvalidProblemException.class).hasMessageContainingAll("[3, 2]", "[3, 3]");
        assertThat(state).doesNotExist();
    }

    private static List<String> fieldNames(Path results) throws IOException {
        return Files.readAllLines(results.resolve("result.json")).stream().filter(line -> line.startsWith("  \""))
                .map(line -> line.replaceAll("^  \"|\".*", "")).toList();
    }

    private static String withoutDecimals(Path table) throws IOException {
        return Files.readString(table).replaceAll("-?\\d+\\.\\d+(E-?\\d+)?", "");
    }

    /** Returns what the command printed. */
    private String solve(int status, Object... flags) {
        StringWriter text = new StringWriter();
        String[] arguments = Stream.concat(Stream.of("solve", folder.resolve("a.csv"), folder.resolve("b.csv"), "--eta",
                0.1, "--method", "cyclic", "--device", "cpu"), Stream.of(flags)).map(String::valueOf)
                .toArray(String[]::new);
        assertThat(Main.run(arguments, new PrintWriter(text), new PrintWriter(text))).as("%s", text).isEqualTo(status);
        return text.toString();
    }
}
