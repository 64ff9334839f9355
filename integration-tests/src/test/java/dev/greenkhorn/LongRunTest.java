package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cli.Main;
import dev.greenkhorn.internal.formats.output.Checkpoint;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Solves that are killed, interrupted and taken up again, through the command line. */
class LongRunTest {
    /** Greenkhorn takes a few hundred thousand steps over this. */
    private static final String SLOW = "--method greedy --batch 1 --device cpu";

    @TempDir
    Path folder;

    private Path checkpoint;
    private double expected;

    @BeforeEach
    void writeClouds() throws IOException {
        Random random = new Random(1);
        List<Measure> measures = new ArrayList<>();
        for (String name : List.of("a.csv", "b.csv")) {
            double[][] points = Problems.points(random, 100, 2);
            Files.write(folder.resolve(name), Arrays.stream(points).map(p -> p[0] + "," + p[1]).toList());
            measures.add(Measure.uniform(points));
        }
        checkpoint = folder.resolve("state");
        expected = Subject.ORACLE.solve(Problem.of(measures).withEta(0.004), Options.defaults().withTolerance(1e-11))
                .transportCost();
    }

    private List<String> arguments(String flags) {
        return Stream.concat(Stream.of("solve", folder.resolve("a.csv").toString(), folder.resolve("b.csv").toString(),
                "--json", "--tolerance", "1e-10"), Stream.of((flags.contains("--eta") ? flags : "--eta 0.004 " + flags)
                .split(" ")).map(word -> word.replace("@", folder + "/"))).toList();
    }

    private Jvm solve(String flags) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.run(arguments(flags).toArray(String[]::new), new PrintWriter(out), new PrintWriter(err));
        return new Jvm(status, out.toString(), err.toString());
    }

    /** Returns once the process has saved this many steps. */
    private Process startUntil(long steps, String flags) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(Path.of(System.getProperty("java.home"), "bin", "java")
                .toString(),
                "-XX:TieredStopAtLevel=1", "-cp", System.getProperty("java.class.path"), Main.class.getName()));
        command.addAll(arguments(flags + " --checkpoint @state --checkpoint-every 1ms"));
        Process process = new ProcessBuilder(command).redirectOutput(folder.resolve("out.txt").toFile())
                .redirectError(folder.resolve("err.txt").toFile()).start();
        // Each read is of a file that is being replaced, and must find it whole.
        while (!Files.exists(checkpoint) || Checkpoint.read(checkpoint).iterations() < steps) {
            assertThat(process.isAlive()).as(Files.readString(folder.resolve("err.txt"))).isTrue();
            Thread.sleep(2);
        }
        return process;
    }

    @Test
    void aKilledSolveResumesToTheUndisturbedValueOnAnyDevice() throws Exception {
        long steps = 0;
        for (String resumed : List.of(SLOW, "--device reference", "--device cpu --method cyclic", "--device auto")) {
            assertThat(startUntil(steps + 1, SLOW).destroyForcibly().waitFor()).as("SIGKILL's status").isEqualTo(137);
            steps = Checkpoint.read(checkpoint).iterations();
            Files.copy(checkpoint, folder.resolve("copy" + steps));
            Jvm rest = solve(resumed + " --checkpoint @copy" + steps).expect(0);
            assertThat(rest.number("transport_cost")).isCloseTo(expected, within(1e-9));
            assertThat(rest.number("iterations")).isGreaterThan((double) steps);
            steps += 2000;
        }
    }

    @Test
    void aSignalWritesTheResultSoFar() throws Exception {
        Process process = startUntil(1, SLOW + " --no-pictures --out @results");
        process.destroy();
        assertThat(process.waitFor()).isEqualTo(3);
        assertThat(Files.readString(folder.resolve("results/result.json"))).contains("\"stop\" : \"cancelled\"",
                "\"iterations\" : " + Checkpoint.read(checkpoint).iterations() + ",");
    }

    @Test
    void limitsWriteTheResultSoFarAndStepsCountOn() {
        Jvm outOfTime = solve(SLOW + " --time-limit 0 --checkpoint @completed").expect(3);
        assertThat(outOfTime.out()).contains("time_limit");
        assertThat(outOfTime.number("mass")).isCloseTo(1, within(1e-12));
        assertThat(solve(SLOW + " --max-iterations 5 --checkpoint @completed").expect(3).number("iterations"))
                .isEqualTo(5);
        solve(SLOW + " --max-iterations 40 --checkpoint @state").expect(3);
        Jvm inTwo = solve(SLOW + " --max-iterations 70 --checkpoint @state").expect(3);
        assertThat(inTwo.number("iterations")).isEqualTo(70);
        assertThat(inTwo.number("transport_cost"))
                .isCloseTo(solve(SLOW + " --max-iterations 70").number("transport_cost"), within(1e-14));
    }

    @Test
    void anotherProblemsCheckpointIsRefusedAndKept() throws IOException {
        solve("--max-iterations 3 --checkpoint @state").expect(3);
        byte[] saved = Files.readAllBytes(checkpoint);
        for (String change : List.of("--eta 0.005", "--cost euclidean", "--unbalanced 1", "--graph 1-2:2",
                "--free 1")) {
            assertThat(solve(change + " --checkpoint @state").expect(2).err()).contains("another problem");
        }
        assertThat(solve("--checkpoint @a.csv").expect(2).err()).contains("not a checkpoint");
        assertThat(checkpoint).hasBinaryContent(saved);
    }

    @Test
    void everyDamagedCheckpointIsRefusedAndKept() throws IOException {
        solve("--max-iterations 3 --checkpoint @state").expect(3);
        byte[] saved = Files.readAllBytes(checkpoint);
        for (int at = 0; at < saved.length; at += at < 90 ? 1 : 97) {
            byte[] flipped = saved.clone();
            flipped[at] ^= 0x40;
            for (byte[] damaged : List.of(flipped, Arrays.copyOf(saved, at), Arrays.copyOf(saved, saved.length + 1))) {
                Files.write(checkpoint, damaged);
                assertThatThrownBy(() -> Checkpoint.read(checkpoint)).hasMessageContaining("damaged");
            }
        }
        solve("--checkpoint @state").expect(2);
        assertThat(checkpoint).hasSize(saved.length + 1);
    }

    @Test
    void aWarmStartTakesAnEarlierRunsPotentials() {
        solve("--no-pictures --out @first --checkpoint @state").expect(0);
        for (String start : List.of("@first", "@first/potentials.csv", "@state")) {
            Jvm again = solve("--max-iterations 0 --warm-start " + start).expect(0);
            assertThat(again.number("transport_cost")).isCloseTo(expected, within(1e-9));
        }
        solve("--eta 0.003 --warm-start @first").expect(0);
        assertThat(solve("--warm-start @a.csv").expect(2).err()).contains("a.csv, row 1");
    }

    /** The fixture must never be written again. It is two cyclic steps on this matrix, whose optimum is known. */
    @Test
    void aCheckpointOfFormat1Opens() throws IOException {
        Path cost = Files.writeString(folder.resolve("cost.csv"), "0,3\n1,0\n");
        Files.copy(LongRunTest.class.getResourceAsStream("/format-1.checkpoint"), checkpoint);
        Checkpoint stored = Checkpoint.read(checkpoint);
        assertThat(stored.iterations()).isEqualTo(2);
        assertThat(stored.potentials().get(0)[0]).isCloseTo(-Math.log((1 + Math.exp(-3)) / 2), within(1e-15));
        StringWriter out = new StringWriter();
        int status = Main.run(new String[] {"solve", "--cost-file", cost.toString(), "--eta", "1", "--json",
            "--tolerance", "1e-12", "--checkpoint", checkpoint.toString()}, new PrintWriter(out), new PrintWriter(out));
        assertThat(new Jvm(status, out.toString(), "").expect(0).number("transport_cost"))
                .isCloseTo(2 / (1 + Math.exp(2)), within(1e-11));
    }
}
