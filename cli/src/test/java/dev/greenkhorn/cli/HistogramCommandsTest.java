package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.numpy.NpyFormat;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Divergences between histograms under one cost, and between the clouds of a stack. */
class HistogramCommandsTest extends Commands {
    /** At η = 1, from the plans of POT 0.8.2's sinkhorn: a against b and c, and under the uneven cost both orders. */
    private static final double A_B = 1.489670097064;
    private static final double A_C = 0.128483893260;
    private static final double UNEVEN_A_B = 1.424075805286;
    private static final double UNEVEN_B_A = 2.125271053732;
    private static final String TIGHT = " --eta 1 --tolerance 1e-10";

    @BeforeEach
    void writeHistograms() throws IOException {
        write("bins.csv", "bin,low,mid,high\nlow,0,1,4\nmid,1,0,1\nhigh,4,1,0\n");
        write("uneven.csv", "0,1,4\n2,0,1\n3,5,0\n");
        write("table.csv", "name,high,low,mid\na,0.2,0.5,0.3\nb,0.9,0.1,0\n=c,0.1,0.2,0.7\n");
        write("a.csv", "0.5\n0.3\n0.2\n");
        write("b.csv", "0.1\n0\n0.9\n");
        write("named.csv", "bin,weight\nhigh,0.9\nlow,0.1\nmid,0\n");
        write("wide.csv", "0,1,4\n1,0,1\n");
        write("swapped.csv", "bin,mid,low\nlow,1,0\nmid,0,1\n");
        write("hollow.csv", "from,to,cost\n0,1,1\n0,2,4\n1,0,1\n1,2,1\n2,0,4\n2,1,1\n");
        // The second cloud is the first, moved by (3, 4).
        array("stack.npy", IntStream.range(0, 32).mapToDouble(e -> e % 16 * 0.1 + e / 16 * (3 + e % 2)).toArray(),
                2, 8, 2);
        array("signed.npy", IntStream.range(0, 32).mapToDouble(Math::sin).toArray(), 2, 8, 2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"@a.csv @b.csv", "--weights @a.csv --weights @b.csv", "@a.csv @named.csv"})
    void aDivergenceAgreesWithPot(String files) throws IOException {
        assertThat(run("divergence --cost-file @bins.csv --json " + files + TIGHT)).as(err).isZero();
        assertThat(Double.parseDouble(fields(out).get("divergence"))).isCloseTo(A_B, within(1e-9));
    }

    @Test
    void aListOfPairsMayNameItsBinsInAnyOrder() throws IOException {
        write("pairs.csv", "from,to,cost\nlow,high,4\nmid,low,1\nhigh,mid,1\nlow,low,0\nmid,mid,0\nhigh,high,0\n"
                + "low,mid,1\nmid,high,1\nhigh,low,4\n");
        assertThat(run("divergence --cost-file @pairs.csv @a.csv @named.csv --json" + TIGHT)).as(err).isZero();
        assertThat(Double.parseDouble(fields(out).get("divergence"))).isCloseTo(A_B, within(1e-9));
    }

    @Test
    void itsGradientIsTheSlopeOfCentralDifferences() throws IOException {
        assertThat(run("divergence --cost-file @uneven.csv @a.csv @b.csv --gradients --out @out" + TIGHT)).isZero();
        List<double[]> gradient = rows(folder.resolve("out/gradient_1.csv"));
        double difference = 0;
        for (double step : new double[] {1e-4, -1e-4}) {
            write("a.csv", (0.5 + step) + "\n0.3\n" + (0.2 - step) + "\n");
            assertThat(run("divergence --cost-file @uneven.csv @a.csv @b.csv --json" + TIGHT)).isZero();
            difference += Double.parseDouble(fields(out).get("divergence")) / (2 * step);
        }
        assertThat(gradient.get(0)[1] - gradient.get(2)[1]).isCloseTo(difference, within(1e-6));
    }

    @ParameterizedTest
    @CsvSource({"--device cpu, true", "--device reference, false", "--device cpu --method greedy, false"})
    void theRowsOfATableAgreeWithPot(String flags, boolean shares) {
        assertThat(run("pairwise --cost-file @bins.csv @table.csv " + flags + TIGHT)).as(err).isZero();
        assertThat(out).startsWith("file,a,b,'=c\n");
        assertThat(err).contains("3 histograms of 3 bins", "order of the cost's labels");
        assertThat(err.contains("one shared kernel")).isEqualTo(shares);
        assertThat(new double[] {cell(0, 0), cell(0, 1), cell(1, 0), cell(2, 0)})
                .containsExactly(new double[] {0, A_B, A_B, A_C}, within(1e-9));
    }

    @Test
    void anUnevenCostIsSolvedInBothOrders() {
        assertThat(run("pairwise --cost-file @uneven.csv @a.csv @b.csv" + TIGHT)).isZero();
        assertThat(err).contains("not symmetric");
        assertThat(new double[] {cell(0, 1), cell(1, 0)})
                .containsExactly(new double[] {UNEVEN_A_B, UNEVEN_B_A}, within(1e-9));
    }

    /** The monotone plan moves 0.4 by two bins and 0.3 by one. At 1e-4 the shared kernel is only its diagonal. */
    @ParameterizedTest
    @CsvSource({"0, 1e-12", "1e-4, 1e-4"})
    void aSmallEtaGivesTheExactCost(String eta, double slack) {
        assertThat(run("pairwise --cost-file @bins.csv @table.csv --eta " + eta)).as(err).isZero();
        assertThat(cell(0, 1)).isCloseTo(1.9, within(slack));
    }

    /** Unbalanced solves do not share the kernel. The bins are the points 0, 1 and 2. */
    @Test
    void anUnbalancedTableEqualsThatOfThePoints() {
        write("heavy.csv", "1\n0\n2\n");
        write("bins3.csv", "0\n1\n2\n");
        assertThat(run("pairwise @bins3.csv @bins3.csv --weights @a.csv --weights @heavy.csv --unbalanced 2" + TIGHT))
                .as(err).isZero();
        double expected = cell(0, 1);
        assertThat(run("pairwise --cost-file @bins.csv @a.csv @heavy.csv --unbalanced 2" + TIGHT)).isZero();
        assertThat(cell(0, 1)).isCloseTo(expected, within(1e-9));
    }

    @Test
    void aBadRowLeavesOnlyItsOwnGaps() throws IOException {
        array("rows.npy", new double[] {5, 3, 2, 0, 0, 0, 1, 0, 9, 1, -1, 1}, 4, 3);
        assertThat(run("pairwise --cost-file @bins.csv @rows.npy --normalize" + TIGHT)).isEqualTo(2);
        assertThat(err).contains("rows.npy[1]", "rows.npy[3]");
        assertThat(out.lines().toList().get(2)).endsWith("[1],,,,");
        assertThat(cell(0, 2)).isCloseTo(A_B, within(1e-9));
    }

    /** Under the squared cost, moving a cloud by t gives the divergence ‖t‖². */
    @Test
    void aStackGivesItsClouds() throws IOException {
        assertThat(run("pairwise --stack @stack.npy" + TIGHT)).as(err).isZero();
        assertThat(out).contains("stack.npy[1]");
        assertThat(cell(0, 1)).isCloseTo(25, within(1e-9));
        assertThat(run("divergence --stack @stack.npy --json" + TIGHT)).isZero();
        assertThat(Double.parseDouble(fields(out).get("divergence"))).isCloseTo(25, within(1e-9));
        assertThat(run("solve --stack @stack.npy --eta 0 --device cpu --json --out @out")).as(err).isZero();
        assertThat(Double.parseDouble(fields(out).get("transport_cost"))).isCloseTo(25, within(1e-9));
        assertThat(run("barycenter --stack @stack.npy --free-support 1 --out @centre")).as(err).isZero();
        assertThat(rows(folder.resolve("centre/barycenter.csv")).get(0))
                .containsExactly(new double[] {2.2, 2.8, 1}, within(1e-6));
    }

    @Test
    void aVolumeThatLooksLikeAStackIsWarnedOfUntilAFlagSettlesIt() {
        assertThat(run("divergence @stack.npy @stack.npy")).isZero();
        assertThat(out).contains("a grid of 2 x 8 x 2");
        assertThat(err).contains("looks like a stack", "--stack", "--grid");
        assertThat(run("divergence @stack.npy @stack.npy --grid")).isZero();
        assertThat(out).contains("a grid of 2 x 8 x 2");
        assertThat(err).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            divergence --cost-file @wide.csv @a.csv @b.csv                  | needs a square matrix
            divergence --cost-file @swapped.csv @skew.csv @skew.csv         | the same bins in the same order
            divergence --cost-file @bins.csv @a.csv @skew.csv               | has 3 bins
            divergence --cost-file @bins.csv @a.csv --weights @b.csv        | all with --weights or all without
            divergence --cost-file @table.csv @a.csv @b.csv --eta 0 --gradients --out @out | not 0 on its diagonal
            divergence --cost-file @hollow.csv @a.csv @b.csv --eta 0        | from a bin to itself
            pairwise --cost-file @hollow.csv @a.csv @b.csv                  | from a bin to itself
            pairwise --cost-file @bins.csv @table.csv --gradients           | which is a flag of solve, divergence
            divergence @a.csv @b.csv --checkpoint=state                     | not supported with --checkpoint
            divergence @a.csv @b.csv --gradiens                             | Unknown option
            pairwise --cost-file @cost.csv @wide.csv                        | save the transpose
            pairwise --cost-file @bins.csv @table.csv --cost euclidean      | a metric applies to points
            pairwise --cost-file @bins.csv @table.csv --batch 1             | not supported with a batch size
            pairwise --cost-file @bins.csv @table.csv --stack               | --stack needs an array of three axes
            pairwise --cost-file @bins.csv                                  | two or more histograms
            pairwise @signed.npy                                            | for a stack of clouds, add --stack
            pairwise @stack.npy --stack --grid                              | --stack is not supported with --grid
            pairwise @stack.npy --stack --weights @a.csv                    | --stack is not supported with --weights
            barycenter @stack.npy --stack --support @stack.npy              | where one cloud is needed
            """)
    void refusesByName(String command, String message) {
        assertThat(run(command)).isEqualTo(2);
        assertThat(err).contains(message);
    }

    private double cell(int row, int column) {
        return Double.parseDouble(out.lines().toList().get(row + 1).split(",", -1)[column + 1]);
    }

    private void write(String name, String text) {
        try {
            Files.writeString(folder.resolve(name), text);
        } catch (IOException e) {
            throw new AssertionError(e);
        }
    }

    private void array(String name, double[] values, int... shape) throws IOException {
        try (OutputStream stream = Files.newOutputStream(folder.resolve(name))) {
            NpyFormat.write(new NumericArray(shape, values), stream);
        }
    }
}
