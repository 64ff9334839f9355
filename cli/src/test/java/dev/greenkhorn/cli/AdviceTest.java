package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

/** What a command says about a problem that it cannot solve. */
class AdviceTest extends Commands {
    private void towns(String forbidden) throws IOException {
        Files.writeString(folder.resolve("towns.csv"),
                ",Leeds,York,Hull\nOslo,1,#,#\nBergen,2,#,#\nBodo,1,2,3\n".replace("#", forbidden));
    }

    @Test
    void namesTheUnservedPointsByTheirLabels() throws IOException {
        towns("inf");
        for (String command : new String[] {"solve", "compare"}) {
            assertThat(run(command + " --cost-file @towns.csv")).isEqualTo(2);
            assertThat(err).contains("infeasible", "1 (Oslo), 2 (Bergen)", "0.666667", "1 (Leeds)", "0.333333",
                    "--unbalanced").doesNotContain("--eta");
        }
    }

    @Test
    void advisesALargerEtaIfThePotentialsOutgrowDoubles() throws IOException {
        Files.writeString(folder.resolve("few.csv"), "0.11\n0.37\n0.93\n");
        Files.writeString(folder.resolve("more.csv"), "0.23\n0.41\n0.59\n0.83\n");
        assertThat(run("solve @few.csv @more.csv --eta 1e-15")).isEqualTo(3);
        assertThat(err).contains("raise --tolerance, or eta");
    }

    @Test
    void advisesALongerRunOnlyIfThatCanHelp() throws IOException {
        String cutShort = "solve --cost-file @towns.csv --eta 0.1 --method greedy --max-iterations 3";
        towns("5");
        assertThat(run(cutShort)).isEqualTo(3);
        assertThat(err).contains("raise that", "--eta");
        assertThat(run(cutShort + " --tolerance 1e-19")).isEqualTo(3);
        assertThat(err).contains("raise --tolerance").doesNotContain("raise that", "--eta");
        towns("1e12");
        assertThat(run(cutShort)).isEqualTo(3);
        assertThat(err).contains("must take a cost of 1.0E12", "1 (Oslo), 2 (Bergen)", "1 (Leeds)")
                .doesNotContain("raise");
    }

    @Test
    void labelsThePointsInANote() throws IOException {
        Files.writeString(folder.resolve("towns.csv"), ",Leeds,York\nOslo,1,inf\nBergen,2,3\n");
        Files.writeString(folder.resolve("rows.csv"), "0.5000001\n0.4999999\n");
        Files.writeString(folder.resolve("columns.csv"), "0.5\n0.5\n");
        for (String flags : new String[] {"--eta 0", "--eta 0 --json", "--eta 1"}) {
            assertThat(run("solve --cost-file @towns.csv --weights @rows.csv --weights @columns.csv " + flags))
                    .isZero();
            assertThat(out).contains("within the tolerance", "point 1 (Oslo) of", "point 1 (Leeds) of");
        }
    }

    @Test
    void doesNotAdviseWhatEtaZeroRefuses() throws IOException {
        towns("inf");
        assertThat(run("solve --cost-file @towns.csv --eta 0")).isEqualTo(2);
        assertThat(err).contains("1 (Oslo), 2 (Bergen)", "--unbalanced at a positive eta");
    }
}
