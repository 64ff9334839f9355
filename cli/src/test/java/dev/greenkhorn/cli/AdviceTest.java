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
    void advisesALongerRunOnlyIfThatCanHelp() throws IOException {
        String cutShort = "solve --cost-file @towns.csv --eta 0.1 --method greedy --max-iterations 3";
        towns("5");
        assertThat(run(cutShort)).isEqualTo(3);
        assertThat(err).contains("raise that", "--eta");
        assertThat(run(cutShort + " --tolerance 1e-19")).isEqualTo(3);
        assertThat(err).contains("raise --tolerance").doesNotContain("raise that", "--eta");
        towns("1e12");
        assertThat(run(cutShort)).isEqualTo(3);
        assertThat(err).contains("must take a cost of 1.0E12").doesNotContain("raise");
    }
}
