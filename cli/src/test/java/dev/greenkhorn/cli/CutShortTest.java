package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.Wording;
import dev.greenkhorn.cli.report.Watch;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import dev.greenkhorn.internal.formats.output.RunSummary;
import dev.greenkhorn.internal.formats.output.SolutionReport;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What a command writes when its time runs out. */
class CutShortTest extends Commands {
    private List<String> writeWithNoTimeLeft(double eta) {
        Measure line = Measure.uniform(new double[][] {{0}, {1}});
        Problem problem = Problem.of(line, line).withEta(eta);
        Solution solution = Greenkhorn.solve(problem);
        AtomicLong clock = new AtomicLong();
        try (OutputFolder files = OutputFolder.open(folder); Watch watch = new Watch(
                Options.defaults().withTimeLimit(Duration.ofSeconds(1)), false, new PrintWriter(new StringWriter()),
                clock::get)) {
            clock.set(Duration.ofHours(1).toNanos());
            SolutionReport report = new SolutionReport(solution, RunSummary.of(solution, Wording.JAVA), true, watch);
            report.stage(problem, OptionalInt.of(4), k -> List.of(), files);
            files.stageResult(report::storedFields);
            return files.commit();
        }
    }

    @Test
    void theSolvesOwnFilesOutliveItsQueries() throws IOException {
        assertThat(writeWithNoTimeLeft(1)).containsExactly("potentials.csv", "result.json");
        String result = Files.readString(folder.resolve("result.json"));
        assertThat(fields(result)).containsEntry("lower_bound", "null").containsEntry("upper_bound", "null")
                .containsEntry("converged", "true");
        assertThat(result).contains("plan.csv");
    }

    @Test
    void anExactPlanIsAlwaysWritten() {
        assertThat(writeWithNoTimeLeft(0)).containsExactly("potentials.csv", "plan.csv", "result.json");
    }

    /** The oracle takes minutes over a pass of this size. */
    @Test
    void withNoTimeForAPassThereAreNoFigures() throws IOException {
        Files.write(folder.resolve("long.csv"), IntStream.range(0, 60_000).mapToObj(i -> i + ".5").toList());

        assertThat(run("solve @long.csv @long.csv --time-limit 0 --json --out @o --map --checkpoint @state"))
                .isEqualTo(3);
        assertThat(fields(out)).containsEntry("stop", "time_limit").containsEntry("transport_cost", "null")
                .containsEntry("marginal_error", "null").containsEntry("mass", "null");
        assertThat(err).contains("no figures");
        assertThat(folder.resolve("o/result.json")).exists();
        assertThat(folder.resolve("o/potentials.csv")).doesNotExist();
        assertThat(folder.resolve("state")).doesNotExist();
    }
}
