package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The commands at η = 0. On a line, the optimum under squared distances matches the points in order. So a.csv sends 1
 * from 0 to 0.5, 1 from 2 to 0.5 and 2 from 2 to 3, at a cost of 4.5. Each of a.csv and b.csv has a point of weight 0.
 */
class ExactCommandsTest extends Commands {
    private static final int POINTS = 150;
    private static final String LINES = "solve @x.csv @y.csv --device cpu --json ";

    /** The optimum between x.csv and y.csv, by sorting. */
    private double sorted;

    @BeforeEach
    void writeClouds() throws IOException {
        write("a.csv", "x,weight\n0,1\n1,0\n2,3\n");
        write("b.csv", "x,weight\n0.5,2\n3,2\n9,0\n");
        SplittableRandom random = new SplittableRandom(1);
        double[] x = random.doubles(POINTS).toArray();
        double[] y = random.doubles(POINTS).map(u -> u * u).toArray();
        Files.write(folder.resolve("x.csv"), Arrays.stream(x).mapToObj(Double::toString).toList());
        Files.write(folder.resolve("y.csv"), Arrays.stream(y).mapToObj(Double::toString).toList());
        Arrays.sort(x);
        Arrays.sort(y);
        sorted = IntStream.range(0, POINTS).mapToDouble(i -> Math.pow(x[i] - y[i], 2)).sum() / POINTS;
    }

    @Test
    void readsEverythingOffThePlan() throws IOException {
        write("vector.csv", "1\n2\n3\n");
        solves("solve @a.csv @b.csv --device cpu --out @o --partners --round --coupling --map --apply @vector.csv"
                + " --samples 400 --gradients", 4.5);
        assertThat(rows(folder.resolve("o/plan.csv")))
                .containsExactly(new double[] {2, 1, 2}, new double[] {0, 0, 1}, new double[] {2, 0, 1});
        assertThat(column("partners.csv", 1)).containsExactly(0, -1, 1);
        assertThat(column("map.csv", 1)).containsExactly(new double[] {0.5, 0.5, 6.5 / 3}, within(1e-15));
        assertThat(column("applied.csv", 1)).containsExactly(1, 0, 5);
        assertThat(column("gradient_1.csv", 1)).containsExactly(-1.5, -1.5, 0.5);
        assertThat(column("gradient_2.csv", 2)).containsExactly(-2, 4, 0);
        assertThat(column("samples.csv", 0)).containsOnly(0, 2);
        assertThat(Arrays.stream(column("samples.csv", 1)).average().orElseThrow()).isCloseTo(0.5, within(0.1));
        assertThat(folder.resolve("o/rounded.npy")).hasSameBinaryContentAs(folder.resolve("o/coupling.npy"));
        assertThat(folder.resolve("o/plan.png")).isNotEmptyFile();
        assertThat(folder.resolve("o/convergence.png")).isNotEmptyFile();
    }

    /** The tuples of equal rank are (0, 0.5, 1), (2, 0.5, 1) and twice (2, 3, 4). */
    @Test
    void listsTheTuplesOfThreeMarginalsAndTheirBarycenter() throws IOException {
        write("c.csv", "x\n4\n1\n");
        solves("solve @a.csv @b.csv @c.csv --out @o --no-pictures --barycenter --partners --pair 3,2", 17);
        assertThat(rows(folder.resolve("o/plan.csv")))
                .containsExactly(new double[] {2, 1, 0, 2}, new double[] {0, 0, 1, 1}, new double[] {2, 0, 1, 1});
        assertThat(column("barycenter.csv", 0)).containsExactly(new double[] {0.5, 3.5 / 3, 3}, within(1e-15));
        assertThat(column("barycenter.csv", 1)).containsExactly(1, 1, 2);
        assertThat(column("partners.csv", 1)).containsExactly(1, 0);
    }

    @Test
    void mapsNewPointsAndListsFewerEntries() throws IOException {
        write("new.csv", "x\n-1\n4\n");
        solves("solve @a.csv @b.csv --out @o --no-pictures --pair 2,1 --map-points @new.csv --top 1", 4.5);
        assertThat(column("map.csv", 1)).containsExactly(0, 2);
        assertThat(column("plan.csv", 2)).containsExactly(2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {"-1,-5;-2,-3 | -3.5", "1,inf;0,3 | 2", "1,1e12;0,3 | 2",
        "1e12,1e12;1,3 | 500000000000.5", "7,7,7;7,7,7;7,7,7 | 7"})
    void matchesUniformMarginalsByAPermutation(String matrix, double optimum) throws IOException {
        write("matrix.csv", matrix.replace(';', '\n'));
        solves("solve --cost-file @matrix.csv --device cpu --out @o --no-pictures --partners", optimum);
        assertThat(column("partners.csv", 1)).containsExactlyInAnyOrder(column("partners.csv", 0));
    }

    /** The optimum and the partners are those of SciPy's linear_sum_assignment. */
    @Test
    void assignsTheRowsOfARectangularCost() throws IOException {
        write("matrix.csv", """
                -19.278269905,-17.213868630,-3.432291210,-11.939760375,-8.340211809,-1.822568950,-12.002481688
                -20.513614203,-3.904670268,-1.099463906,-4.967140783,-9.594816631,-6.284708764,-14.865873472
                -6.345247378,-18.253943238,-3.565318692,-4.108025674,-20.387546009,-2.465829000,-16.099996481
                -2.675355229,-4.174802612,-13.494188738,-17.496728440,-13.336718715,-20.926261847,-20.725301266
                """);
        String command = "solve --cost-file @matrix.csv --device cpu --json ";
        assertThat(run(command + "--assignment --out @o --no-pictures --partners")).isZero();
        assertThat(number("transport_cost")).isCloseTo(-79.04129069, within(1e-8));
        assertThat(column("partners.csv", 1)).containsExactly(1, 0, 4, 5);
        assertThat(run(command + "--eta 0 --partial 4")).isEqualTo(2);
        assertThat(err).contains("add --assignment");
        assertThat(run(command + "--eta 0 --partial 4 --assignment")).isZero();
        assertThat(number("transport_cost")).isCloseTo(-79.04129069, within(1e-8));
        solves("solve --cost-file @matrix.csv --assignment --partial 1", -20.926261847);
    }

    @Test
    void assignsPointsThatHaveNoWeights() throws IOException {
        solves("solve @line.csv @skew.csv --assignment --device cpu", 5);
        solves("solve @skew.csv @5.csv --assignment --device cpu --out @o --no-pictures --partners", 4);
        assertThat(column("partners.csv", 1)).containsExactly(-1, 0);
        assertThat(run("solve @a.csv @b.csv --assignment")).isEqualTo(2);
        assertThat(err).contains("--assignment", "no weights");
    }

    /** Of (3, 7) against (5, 5), a mass of 2 must stay in its bin, at 0.7. Against itself (3, 7) keeps 4 in place. */
    @Test
    void pairwiseGivesPlainCostsAndWarnsWhereDivergencesDiffer() throws IOException {
        write("matrix.csv", "0.7,0\n0,0.7\n");
        write("p.csv", "3\n7\n");
        write("q.csv", "5\n5\n");
        String command = "pairwise --cost-file @matrix.csv @p.csv @q.csv --eta 0";
        assertThat(run(command)).isZero();
        assertThat(err).contains("not the transport costs", "--plain-costs");
        assertThat(run(command + " --plain-costs --out @o")).isZero();
        assertThat(out + err).doesNotContain("not the transport costs");
        assertThat(cells(Files.readString(folder.resolve("o/costs.csv"))))
                .containsExactly(new double[] {2.8, 1.4, 1.4, 0}, within(1e-12));
        assertThat(run("pairwise --cost-file @cost.csv @p.csv @q.csv --eta 0")).isZero();
        assertThat(err).doesNotContain("--plain-costs");
        assertThat(run("pairwise --cost-file @cost.csv @q.csv @q.csv --normalize --eta 1 --plain-costs")).isZero();
        assertThat(cells(out)[1]).isCloseTo(SWAPPED, within(1e-6));
    }

    private static double[] cells(String matrix) {
        return matrix.lines().skip(1).flatMap(line -> Arrays.stream(line.split(",")).skip(1))
                .mapToDouble(Double::parseDouble).toArray();
    }

    @Test
    void takesOnePointAndTotalsThatDifferSlightly() throws IOException {
        solves("solve @2.csv @5.csv --device cpu", 9);
        solves("solve @2.csv @2.csv --device cpu", 0);
        solves("solve @0.csv @skew.csv --device cpu", 5);
        // The second marginal is scaled to the first one's total.
        write("heavy.csv", "x,weight\n1,4.000002\n");
        solves("solve @a.csv @heavy.csv --device cpu", 4);
    }

    @ParameterizedTest
    @CsvSource({"--max-iterations 0, iteration_limit", "--time-limit 0.000001, time_limit"})
    void boundsTheOptimumWhenCutShortAndResumes(String limit, String stop) throws IOException {
        assertThat(run(LINES + "--eta 0 --checkpoint @state " + limit)).isEqualTo(3);
        assertThat(fields(out)).containsEntry("stop", stop);
        assertThat(sorted).isStrictlyBetween(number("lower_bound"), number("upper_bound"));
        assertThat(err).contains("not proved optimal", limit.split(" ")[0]).doesNotContain("raise --eta");
        solves("solve @x.csv @y.csv --device cpu --checkpoint @state", sorted);
        assertThat(err).contains("resuming");
    }

    @Test
    void startsFromAnEntropicSolveAndStartsOne() throws IOException {
        assertThat(run(LINES + "--eta 0.01 --checkpoint @smooth")).isZero();
        double entropic = number("transport_cost");
        solves("solve @x.csv @y.csv --device cpu --warm-start @smooth --out @o --no-pictures", sorted);
        assertThat(run(LINES + "--eta 0.01 --warm-start @o")).isZero();
        assertThat(number("transport_cost")).isCloseTo(entropic, within(1e-5));
    }

    @Test
    void usesANamedDeviceOrFails() throws IOException {
        solves("solve @a.csv @b.csv --device reference", 4.5);
        assertThat(fields(out).get("engine")).startsWith("reference").contains("network simplex");
        assertThat(run("solve @a.csv @b.csv --eta 0 --device opencl:99")).isEqualTo(4);
    }

    @Test
    void aDivergenceIsTheTransportCostAndHasItsGradients() throws IOException {
        assertThat(run("divergence @a.csv @b.csv --eta 0 --json --gradients --out @o")).isZero();
        assertThat(number("divergence")).isEqualTo(4.5);
        assertThat(column("gradient_1.csv", 1)).containsExactly(-1.5, -1.5, 0.5);
        assertThat(column("gradient_2.csv", 2)).containsExactly(-2, 4, 0);
        assertThat(run("pairwise @0.csv @2.csv @5.csv --eta 0")).isZero();
        assertThat(out).contains("0.0,4.0,25.0", "4.0,0.0,9.0");
    }

    @ParameterizedTest
    @CsvSource({"solve, --method greedy, --method greedy", "solve, --method cyclic, --method cyclic",
        "solve, --batch 1, --batch", "solve, --unbalanced 1, --unbalanced",
        "divergence, --unbalanced 1, --unbalanced", "pairwise, --unbalanced 1, --unbalanced",
        "compare, --json, compare", "barycenter, --debiased, debiased"})
    void refusesByName(String command, String flags, String named) {
        assertThat(run(command + " @a.csv @b.csv " + flags + " --eta 0")).isEqualTo(2);
        assertThat(err).contains("not supported", "eta 0", named);
    }

    private void solves(String command, double optimum) throws IOException {
        assertThat(run(command + " --eta 0 --json")).as(command).isZero();
        for (String field : new String[] {"transport_cost", "lower_bound", "upper_bound"}) {
            assertThat(number(field)).as(field).isCloseTo(optimum, within(1e-12 * Math.abs(optimum)));
        }
    }

    private double number(String field) throws IOException {
        return Double.parseDouble(fields(out).get(field));
    }

    private double[] column(String file, int index) throws IOException {
        return rows(folder.resolve("o").resolve(file)).stream().mapToDouble(row -> row[index]).toArray();
    }

    private void write(String file, String text) throws IOException {
        Files.writeString(folder.resolve(file), text);
    }
}
