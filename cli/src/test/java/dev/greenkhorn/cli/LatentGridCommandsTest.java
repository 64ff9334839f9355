package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** {@code solve} on problems that have far too many tuples to visit. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LatentGridCommandsTest extends Commands {
    /** Writes clouds on a line, and returns the command that solves them. */
    private String solve(int marginals, int size) throws IOException {
        StringBuilder command = new StringBuilder("solve --device cpu --eta 0.2 --json");
        for (int k = 0; k < marginals; k++) {
            Files.write(folder.resolve("c" + k + ".csv"),
                    new Random(k).doubles(size, 0, 1 + k / 10.0).mapToObj(Double::toString).toList());
            command.append(" @c").append(k).append(".csv");
        }
        return command.toString();
    }

    @Test
    void theFolderSaysWhatItLeavesOutAndServesAsAWarmStart() throws IOException {
        String solve = solve(10, 2000);
        assertThat(run(solve + " --out @o --map --samples 5 --gradients --barycenter")).as(err).isZero();
        assertThat(err).contains("no plan.csv", "barycenter.csv is blurred by sigma");
        assertThat(folder.resolve("o").toFile().list()).doesNotContain("plan.csv")
                .contains("potentials.csv", "plan.png", "map.csv", "samples.csv", "gradient_10.csv", "barycenter.csv");
        assertThat(run(solve + " --max-iterations 0")).isEqualTo(3);
        assertThat(run(solve + " --max-iterations 0 --warm-start @o")).isZero();
    }

    @Test
    void aCheckpointResumes() throws IOException {
        String solve = solve(10, 200) + " --method greedy --batch 100%";
        assertThat(run(solve)).isZero();
        double cost = Double.parseDouble(fields(out).get("transport_cost"));
        assertThat(fields(out)).doesNotContainEntry("iteration_bound", "null");
        assertThat(run(solve + " --checkpoint @state --max-iterations 5")).isEqualTo(3);
        assertThat(run(solve + " --checkpoint @state")).isZero();
        assertThat(err).containsIgnoringCase("resum");
        assertThat(Double.parseDouble(fields(out).get("transport_cost"))).isCloseTo(cost, within(1e-5 * cost));
    }

    @Test
    void aQueryOfEveryTupleIsRefusedBeforeTheSolve() throws IOException {
        String solve = solve(10, 2000);
        for (String flag : List.of("--round", "--top 5")) {
            assertThat(run(solve + " --out @o " + flag)).isEqualTo(2);
            assertThat(err).contains(flag.split(" ")[0] + " is too large to finish", "--allow-large");
        }
        assertThat(run(solve + " --out @o --graph chain --barycenter")).isEqualTo(2);
        assertThat(err).contains("--barycenter needs");
        assertThat(run(solve(3, 100_000) + " --out @o --partners")).isEqualTo(2);
        assertThat(err).contains("--partners is too large to finish");
        assertThat(folder.resolve("o")).doesNotExist();
    }

    @Test
    void theBarycenterOfThreePointsIsAGaussianAboutTheirMean() throws IOException {
        assertThat(run("solve @0.csv @2.csv @5.csv --eta 0.18 --barycenter --out @o")).isZero();
        assertThat(Double.parseDouble(fields(Files.readString(folder.resolve("o/result.json"))).get("barycenter_blur")))
                .isCloseTo(0.1, within(1e-15));
        List<double[]> rows = rows(folder.resolve("o/barycenter.csv"));
        assertThat(rows.stream().mapToDouble(row -> row[1] * row[0]).sum()).isCloseTo(7 / 3.0, within(1e-6));
        assertThat(rows.stream().mapToDouble(row -> row[1] * Math.pow(row[0] - 7 / 3.0, 2)).sum())
                .isCloseTo(0.01, within(1e-6));
    }
}
