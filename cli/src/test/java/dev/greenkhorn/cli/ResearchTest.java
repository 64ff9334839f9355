package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Bounds, traces, pictures and the race. For the cost [[0, 1], [1, 0]] at η = 1, the optimal cost is 1/(1 + e). */
class ResearchTest {
    @TempDir
    Path folder;

    private String run(String command, String... flags) throws IOException {
        Path cost = Files.writeString(folder.resolve("cost.csv"), "0,1\n1,0\n");
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.run(Stream.concat(Stream.of(command, "--cost-file", cost.toString(), "--eta", "1", "--out",
                folder.toString()), Stream.of(flags)).toArray(String[]::new), new PrintWriter(out),
                        new PrintWriter(err));
        assertThat(status).as(err.toString()).isZero();
        assertThat(err.toString()).doesNotContain("warning");
        return out.toString();
    }

    @Test
    void aSolveWritesItsBoundsItsTraceAndItsPlan() throws IOException {
        assertThat(run("solve", "--method", "greedy", "--batch", "100%", "--tolerance", "0.125"))
                .contains("1 - exp(-20) a step, by (4.5)", "1 - exp(-17) a step, by (4.7)", "at most 321, by (4.8)");
        assertThat(Files.readString(folder.resolve("result.json"))).contains("\"log_gap\" : -17.0");
        String[] step = Files.readAllLines(folder.resolve("trace.csv")).get(1).split(",");
        double mass = (1 + Math.exp(-1)) / 2;
        assertThat(step).startsWith("1", "1", "2");
        assertThat(Double.parseDouble(step[3])).isCloseTo(mass - 1 - Math.log(mass), within(1e-14));

        BufferedImage plan = ImageIO.read(folder.resolve("plan.png").toFile());
        int diagonal = plan.getRGB(plan.getWidth() / 3, plan.getHeight() / 3) & 255;
        assertThat(diagonal).isLessThan(plan.getRGB(2 * plan.getWidth() / 3, plan.getHeight() / 3) & 255);
        assertThat(folder.resolve("convergence.png")).isNotEmptyFile();
    }

    @Test
    void everyDeviceOfARaceReachesTheOptimum() throws IOException {
        String table = run("compare", "--devices", "cpu,reference", "--tolerance", "1e-10");
        assertThat(table.lines().filter(line -> line.contains("converged"))).hasSize(2)
                .allMatch(line -> line.endsWith("0.2689414"));
        assertThat(table).contains("speed-up", "difference from cpu");
        assertThat(Files.readString(folder.resolve("result.json")))
                .contains("\"device\" : \"reference\"", "\"speed_up\" : 1.0,", "\"start_seconds\" : 0.0",
                        "\"differences\"");
    }

    @Test
    void everyMethodOfTheRaceReachesTheOptimum() throws IOException {
        assertThat(run("compare", "--batches", "50%", "--tolerance", "1e-10").lines()
                .filter(l -> l.contains("converged")))
                .hasSize(5).allMatch(line -> line.endsWith("0.2689414"));
        assertThat(folder.resolve("compare.png")).isNotEmptyFile();
    }
}
