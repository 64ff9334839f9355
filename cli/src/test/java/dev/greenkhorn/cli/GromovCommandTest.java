package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.GromovSolution;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.files.CheckpointFile;
import dev.greenkhorn.files.SolutionFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The points 0, 1 and 3 of a line, against the same points shuffled and turned into a plane. */
class GromovCommandTest extends Commands {
    private static final String BOTH = "gromov --device cpu @x.csv @y.csv";

    @BeforeEach
    void writeSpaces() throws IOException {
        write("x.csv", "name,t\nA,0\nB,1\nC,3\n");
        write("y.csv", "name,u,v\nc,1.8,2.4\na,0,0\nb,0.6,0.8\n");
        write("dx.csv", ",A,B,C\nA,0,1,3\nB,1,0,2\nC,3,2,0\n");
        write("dy.csv", ",c,a,b\nc,0,3,2\na,3,0,1\nb,2,1,0\n");
    }

    @ParameterizedTest
    @CsvSource({"@x.csv @y.csv", "@x.csv @y.csv --cost euclidean", "--cost-file @dx.csv --cost-file @dy.csv"})
    void findsTheCopyAndNamesItsPoints(String spaces) throws IOException {
        assertThat(run("gromov --device cpu " + spaces + " --eta 0 --partners --no-pictures --out @o --json")).isZero();
        assertThat(number("gromov_cost")).isCloseTo(0, within(1e-10));
        assertThat(fields(out)).containsEntry("transport_cost", "null");
        assertThat(Files.readAllLines(folder.resolve("o/partners.csv")))
                .endsWith("0,1,A,a", "1,2,B,b", "2,0,C,c");
    }

    @Test
    void mapsIntoTheOtherSpaceAndSaysThatTheOptimumIsLocal() throws IOException {
        assertThat(run(BOTH + " --eta 0.1 --restarts 2 --map --explain --out @o")).isZero();
        assertThat(out).contains("local optimum", "best of 3 starts", "gromov cost", "decisions");
        String[] last = Files.readAllLines(folder.resolve("o/map.csv")).get(3).split(",");
        assertThat(new double[] {Double.parseDouble(last[1]), Double.parseDouble(last[2])})
                .containsExactly(new double[] {1.8, 2.4}, within(1e-4));
        assertThat(folder.resolve("o/plan.png")).exists();
    }

    /** At α = 0 it is ordinary transport, whose cheapest plan is A-c, B-a, C-b at a cost of 1 each. */
    @ParameterizedTest
    @CsvSource({"--features @f.csv --features @g.csv", "--cross-cost @m.csv"})
    void featuresAndCrossCostsAreMatchedByTheirLabels(String flags) throws IOException {
        write("f.csv", "name,p,q\nC,20,0\nA,0,0\nB,10,0\n");
        write("g.csv", "name,q,p\na,1,10\nb,1,20\nc,1,0\n");
        write("m.csv", ",a,b,c\nC,9,1,9\nA,9,9,1\nB,1,9,9\n");
        assertThat(run(BOTH + " " + flags + " --alpha 0 --eta 0 --json")).isZero();
        assertThat(number("transport_cost")).isCloseTo(1, within(1e-9));
        // The squared distances 1, 9 and 4 meet 9, 4 and 1, each in both orders, with the mass 1/9.
        assertThat(number("gromov_cost")).isCloseTo(2 * (64 + 25 + 9) / 9.0, within(1e-9));
    }

    /** Two points have two matchings of no distortion, and the start decides between them. */
    @ParameterizedTest
    @CsvSource({"1, 0", "0, 1"})
    void theStartChoosesTheOptimum(int stay, int swap) throws IOException {
        write("start.csv", stay + "," + swap + "\n" + swap + "," + stay + "\n");
        assertThat(run("gromov --device cpu @line.csv @line.csv --eta 0.05 --start @start.csv --partners"
                + " --no-pictures --out @o")).isZero();
        assertThat(rows(folder.resolve("o/partners.csv")).get(0)).containsExactly(0, swap);
    }

    @Test
    void anUnbalancedSolveWritesItsMarginals() throws IOException {
        assertThat(run("gromov --device cpu @line.csv @skew.csv --eta 1 --unbalanced 1 --no-pictures --out @o --json"))
                .isZero();
        assertThat(number("mass")).isBetween(0.01, 0.99);
        assertThat(rows(folder.resolve("o/marginals.csv")).stream().mapToDouble(row -> row[2]).sum())
                .isCloseTo(2 * number("mass"), within(1e-9));
    }

    @Test
    void aCheckpointResumesItsOwnProblemOnly() throws IOException {
        String command = BOTH + " --eta 3 --json";
        assertThat(run(command + " --no-pictures --out @o")).isZero();
        Map<String, String> whole = fields(out);
        double cost = number("gromov_cost");

        assertThat(run(command + " --checkpoint @ck --max-iterations 2")).isEqualTo(3);
        assertThat(err).contains("one more step would move the plan", "--max-iterations");
        assertThat(run(command + " --checkpoint @ck")).isZero();
        assertThat(err).contains("after 2 steps");
        assertThat(number("gromov_cost")).isCloseTo(cost, within(1e-4 * cost));

        assertThat(run(command + " --warm-start @o")).isZero();
        assertThat(number("iterations")).isLessThan(Double.parseDouble(whole.get("iterations")));
        assertThat(number("gromov_cost")).isCloseTo(cost, within(1e-4 * cost));

        byte[] saved = Files.readAllBytes(folder.resolve("ck"));
        for (String other : new String[] {BOTH + " --eta 2", command + " --cost euclidean", "solve @x.csv @x.csv"}) {
            assertThat(run(other + " --checkpoint @ck")).isEqualTo(2);
            assertThat(err).contains("of another problem");
        }
        assertThat(folder.resolve("ck")).hasBinaryContent(saved);
        saved[saved.length - 6] ^= 1;
        Files.write(folder.resolve("ck"), saved);
        assertThat(run(command + " --checkpoint @ck")).isEqualTo(2);
        assertThat(err).contains("damaged");
    }

    @Test
    void javaSavesAsItGoesAndReadsItsFolderBack() {
        GromovProblem problem = GromovProblem.of(Measure.uniform(new double[][] {{0}, {1}, {3}}),
                Measure.uniform(new double[][] {{0, 0}, {1, 1}})).withEta(3);
        Path file = folder.resolve("ck");
        GromovSolution solution = Greenkhorn.gromov(problem,
                CheckpointFile.open(file, problem).resuming(Options.defaults(), Duration.ZERO, warning -> { }));
        assertThat(CheckpointFile.open(file, problem).resumed(problem).startState().orElseThrow().iterations())
                .isPositive();
        assertThat(SolutionFolder.write(folder.resolve("o"), solution, 6))
                .containsExactly("state.checkpoint", "plan.csv", "result.json");
        assertThat(SolutionFolder.readGromovState(folder.resolve("o")).values())
                .containsExactly(solution.state().values());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            solve @x.csv @y.csv                                         | gromov compares spaces
            gromov @x.csv                                               | needs two clouds
            gromov --cost-file @dx.csv                                  | --cost-file twice
            gromov @x.csv --cost-file @dx.csv --cost-file @dy.csv       | not both
            gromov --cost-file @dx.csv --cost-file @line.csv            | needs a square matrix
            gromov --cost-file @dx.csv --cost-file @dy.csv --map --out @o | --map is not supported with --cost-file
            gromov @x.csv @y.csv --alpha 0.5                            | --alpha needs --features
            gromov @x.csv @y.csv --features @x.csv                      | --features twice
            gromov @x.csv @y.csv --features @x.csv --features @line.csv | line.csv: it has the features of 2 points
            gromov @x.csv @y.csv --features @x.csv --features @y.csv    | the same features
            gromov @x.csv @y.csv --cross-cost @cost.csv                 | the spaces have 3 and 3 points
            gromov @x.csv @y.csv --start @dx.csv --warm-start @o        | --start or --warm-start
            gromov @x.csv @y.csv --warm-start @cost.csv                 | nor a checkpoint of gromov
            gromov @x.csv @y.csv --round                                | gromov is not supported with --round
            gromov @x.csv @y.csv --partial 0.5                          | gromov is not supported with --partial
            gromov @x.csv @y.csv --gradients                            | gromov is not supported with --gradients
            """)
    void refusesByName(String command, String message) {
        assertThat(run(command)).isEqualTo(2);
        assertThat(err).contains(message);
    }

    private void write(String name, String text) throws IOException {
        Files.writeString(folder.resolve(name), text);
    }

    private double number(String field) throws IOException {
        return Double.parseDouble(String.valueOf(fields(out).get(field)));
    }
}
