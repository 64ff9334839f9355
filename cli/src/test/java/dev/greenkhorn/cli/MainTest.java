package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Options;
import dev.greenkhorn.cli.report.ExitStatus;
import dev.greenkhorn.cli.report.TimeEstimate;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.formats.output.Json;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MainTest extends Commands {
    @Test
    void printsOneJsonObject() throws IOException {
        assertThat(run("solve --cost-file @cost.csv --reg 1 --tolerance 1e-12 --json")).isZero();
        Map<String, String> json = fields(out);
        assertThat(json).containsOnlyKeys("converged", "stop", "marginal_error", "transport_cost", "objective",
                "kl_objective", "mass", "eta", "iterations", "passes", "seconds", "engine", "iteration_bound", "notes",
                "guarantee", "traffic", "decisions", "eta_reached")
                .containsEntry("converged", "true").containsEntry("iteration_bound", "null");
        assertThat(Double.parseDouble(json.get("transport_cost"))).isCloseTo(SWAPPED, within(1e-11));
        assertThat(err).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"solve", "divergence", "barycenter", "pairwise", "compare --batches 50% --time-limit 0.01"})
    void explainsItsDecisionsOnlyWhenAsked(String command) {
        String table = "(?s).*step +seconds +topic +choice +reason\\R"
                + " +0 +\\d+\\.\\d{3} +device +cpu +it was named.*";
        run(command + " @line.csv @line.csv --device cpu:0 --explain");
        assertThat(out + err).matches(table).contains("sum all 4 entries").isASCII();
        run(command + " @line.csv @line.csv --device cpu:0");
        assertThat(out + err).doesNotMatch(table);
    }

    @Test
    void theJsonListsEachDecision() {
        assertThat(run("solve @line.csv @line.csv --json")).isZero();
        assertThat(out.replaceAll("\\s", "")).containsPattern("\"decisions\":\\[\\{\"topic\":\"device\","
                + "\"choice\":\"reference\",\"reason\":\"itwasnamed\",\"step\":0,\"seconds\":\\d");
    }

    @Test
    void summarisesWhatWasReadAndWhatRan() {
        assertThat(run("solve @line.csv @line.csv")).isZero();
        assertThat(out).contains("line.csv: 2 points", "the default", "reference", "converged");
    }

    /** Single points at 0, 2 and 5 have one plan, so the cost is the sum over the graph's edges. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {"--graph complete|38", "--graph chain|13", "--graph star|29",
        "--graph 1-2,2-3:0.5|8.5", "--graph cycle --cost CityBlock|10"})
    void sumsTheGraphsEdges(String flags, double cost) throws IOException {
        assertThat(run("solve @0.csv @2.csv @5.csv --eta 1 --json " + flags)).isZero();
        assertThat(Double.parseDouble(fields(out).get("transport_cost"))).isCloseTo(cost, within(1e-4));
    }

    @Test
    void writesFilesThatAgreeWithTheClosedForm() throws IOException {
        assertThat(run("solve @line.csv @line.csv --eta 1 --tolerance 1e-12 --out @new/out")).isZero();
        Path written = folder.resolve("new/out");
        assertThat(written.toFile().list()).containsExactlyInAnyOrder("result.json",
                "trace.csv", "convergence.png", "plan.png", "plan.csv", "potentials.csv");
        assertThat(fields(Files.readString(written.resolve("result.json")))).containsEntry("format_version", "1")
                .containsEntry("plan_entries", "4");
        List<double[]> potentials = rows(written.resolve("potentials.csv"));
        assertThat(rows(written.resolve("plan.csv"))).hasSize(4).allSatisfy(entry -> {
            assertThat(entry[2]).isCloseTo((entry[0] == entry[1] ? 1 - SWAPPED : SWAPPED) / 2, within(1e-11));
            double v = potentials.get((int) entry[0])[2] + potentials.get(2 + (int) entry[1])[2];
            assertThat(Math.exp(v - Math.abs(entry[0] - entry[1])) / 4).isCloseTo(entry[2], within(1e-11));
        });
    }

    @Test
    void stillPrintsAndWritesWhenNotConverged() throws IOException {
        assertThat(run("solve --cost-file @cost.csv --weights @skew.csv --weights @skew.csv --eta 1 --method greedy"
                + " --batch 1 --max-iterations 1 --json --out @out")).isEqualTo(3);
        assertThat(fields(out)).containsEntry("stop", "iteration_limit").containsEntry("iterations", "1");
        assertThat(err).contains("not converged", "--max-iterations");
        assertThat(folder.resolve("out/result.json")).exists();
    }

    @Test
    void writesNullForAnOverflow() throws IOException {
        assertThat(fields(Json.object(json -> Json.number(json, "mass", Double.POSITIVE_INFINITY))))
                .containsEntry("mass", "null");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', value = {"--eta -1|eta", "--eta abc|abc", "--tolerance NaN|NaN",
        "--batch half|half", "--batch 1,1,1|3 sizes", "--cost manhattan|cityblock", "--graph 0-1|counted from 1",
        "--graph 1-3|marginal 3", "--method best|greedy", "--device gpu|tornado", "--threads 0|threads",
        "--tolerence 1|--tolerance", "--weights @skew.csv|for each", "--cost-file @cost.csv|not both",
        "@absent.csv|no such file", "@cost.csv|2 coordinates", "--out @cost.csv/out|output folder"})
    void refusesBadInput(String flags, String message) {
        assertThat(run("solve @line.csv @line.csv --json " + flags)).isEqualTo(2);
        assertThat(err).contains(message).doesNotContain("\tat ");
        assertThat(out).isEmpty();
    }

    @Test
    void failsWhenANamedDeviceCannotRun() {
        assertThat(run("solve @line.csv @line.csv --device reference:9")).isEqualTo(4);
        assertThat(err).contains("cannot run");
    }

    @Test
    void explainsRunningOutOfMemory() {
        StringWriter text = new StringWriter();
        assertThat(ExitStatus.explain(new OutOfMemoryError(), new PrintWriter(text, true))).isEqualTo(2);
        assertThat(text.toString()).contains("-Xmx");
    }

    @ParameterizedTest
    @CsvSource({"--help,devices", "solve --help,25%", "solve --version,greenkhorn", "devices,reference",
        "devices --json,\"picked\""})
    void describesItself(String command, String text) {
        assertThat(run(command)).isZero();
        assertThat(out).contains(text);
    }

    @Test
    void forecastsALinearConvergence() {
        TimeEstimate forecast = new TimeEstimate(Options.defaults());
        for (int second = 1; second <= 3; second++) {
            forecast.add(second, second, Math.pow(10, -second));
        }
        assertThat(forecast.done()).isCloseTo(0.5, within(1e-12));
        assertThat(forecast.secondsLeft()).isCloseTo(3, within(1e-12));
    }

    @Test
    void saysWhenABatchSizeTurnsOffTheAcceleration() {
        for (String format : new String[] {"", " --json"}) {
            assertThat(run("solve @line.csv @skew.csv --batch 1" + format)).isZero();
            assertThat(out).contains("--batch 1 turned off");
            for (String flags : new String[] {"", " --batch 1 --method greedy"}) {
                assertThat(run("solve @line.csv @skew.csv" + flags + format)).isZero();
                assertThat(out).doesNotContain("turned off");
            }
        }
    }

    @Test
    void theHelpListsEveryMetric() {
        assertThat(run("solve --help")).isZero();
        for (Metric metric : Metric.values()) {
            assertThat(out).containsIgnoringCase(metric.name());
        }
    }
}
