package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.image.ImageFormat;
import dev.greenkhorn.internal.formats.numpy.NpyFormat;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Structured costs, plan queries, divergences and barycenters, against closed forms. */
class ApplicationsTest extends Commands {
    private static final String EXACT = " --eta 1 --tolerance 1e-12 --device cpu --json --out @out";

    @Test
    void readsThePlan() throws IOException {
        assertThat(run("solve @line.csv @line.csv --coupling --partners --map --apply @skew.csv --gradients --round"
                + " --samples 10000 --top 2" + EXACT)).isZero();
        double[] plan = {(1 - SWAPPED) / 2, SWAPPED / 2, SWAPPED / 2, (1 - SWAPPED) / 2};
        assertClose(array("coupling.npy", 4), plan);
        assertClose(array("rounded.npy", 4), plan);
        assertClose(column("plan.csv", 2), plan[0], plan[3]);
        assertClose(column("partners.csv", 1), 0, 1);
        assertClose(column("map.csv", 1), SWAPPED, 1 - SWAPPED);
        assertClose(column("applied.csv", 1), 0.5 + SWAPPED, 1.5 - SWAPPED);
        assertClose(column("gradient_1.csv", 2), -SWAPPED, SWAPPED);
        assertClose(new double[] {number("lower_bound"), number("upper_bound")}, 0, SWAPPED);
        // Four standard deviations.
        assertThat(rows(folder.resolve("out/samples.csv")).stream().filter(pair -> pair[0] != pair[1]).count() / 1e4)
                .isCloseTo(SWAPPED, within(0.018));
        assertThat(Files.readString(folder.resolve("out/result.json"))).contains("\"files\"", "\"samples.csv\"");
    }

    /** Along two links of a chain, a point changes sides if it does so at just one of them. */
    @Test
    void appliesAMatrixToSeveralPairs() throws IOException {
        Files.writeString(folder.resolve("matrix.csv"), "2,0,4\n0,2,4\n");
        assertThat(run("solve @line.csv @line.csv @line.csv --graph chain --pair 1,2 --pair 3,1 --apply @matrix.csv"
                + " --map --partners --coupling" + EXACT)).isZero();
        double twice = 2 * SWAPPED * (1 - SWAPPED);
        assertClose(column("applied_1_2.csv", 1), 1 - SWAPPED, SWAPPED);
        assertClose(column("applied_3_1.csv", 2), twice, 1 - twice);
        assertClose(column("applied_3_1.csv", 3), 2, 2);
        assertClose(column("map_3_1.csv", 1), twice, 1 - twice);
        assertThat(folder.resolve("out/applied_1_2.csv")).content().startsWith("index,value1,value2,value3");
        assertThat(folder.resolve("out").toFile().list()).contains("partners_3_1.csv", "coupling_1_2.npy")
                .doesNotContain("map.csv");
        Files.writeString(folder.resolve("three.csv"), "0\n1\n2\n");
        assertThat(run("solve @line.csv @three.csv --pair 2,1 --pair 1,2 --apply @skew.csv" + EXACT)).isEqualTo(2);
    }

    /** The plan is a Markov chain that changes sides with the same chance at each link. */
    @Test
    void mapsANewPointAlongAChain() throws IOException {
        assertThat(run("solve" + " @line.csv".repeat(40) + " --graph chain --pair 40,37 --map-points @2.csv --top 3"
                + EXACT)).isZero();
        assertThat(number("transport_cost")).isCloseTo(39 * SWAPPED, within(1e-9));
        // From 2, the costs to 0 and 1 differ by 3.
        assertClose(column("map.csv", 1), 0.5 + Math.tanh(1.5) * Math.pow(1 - 2 * SWAPPED, 2) / 2);
        double still = Math.pow(1 - SWAPPED, 39) / 2;
        assertThat(column("plan.csv", 40))
                .containsExactly(new double[] {still, still, still / Math.E}, within(1e-9 * still));
    }

    @Test
    void readsFreeAndUnbalancedMarginals() throws IOException {
        assertThat(run("solve @0.csv @line.csv --free 2" + EXACT)).isZero();
        assertClose(column("marginals.csv", 2), 1, 1 - SWAPPED, SWAPPED);
        // A single pair at cost c moves exp(−c / (η + ρ₁ + ρ₂)).
        assertThat(run("solve @0.csv @2.csv --unbalanced 1,3" + EXACT)).isZero();
        assertThat(number("mass")).isCloseTo(Math.exp(-0.8), within(1e-10));
    }

    /** Towards a free white image, each pixel spreads as a Gaussian, cut off at the edges of each axis. */
    @Test
    void mapsALargeImageWithoutListingItsPairs() throws IOException {
        int side = 150;
        white("white.png", side);
        assertThat(run("solve @white.png @white.png --free 2 --map --gradients" + EXACT)).isZero();
        assertThat(err).contains("no plan.csv");
        double[] means = column("map.csv", 2);
        double[] slopes = column("gradient_1.csv", 3);
        for (int i = 0; i < side; i++) {
            double x = i / (side - 1.0);
            double total = 0;
            double moment = 0;
            for (int j = 0; j < side; j++) {
                double y = j / (side - 1.0);
                total += Math.exp(-(x - y) * (x - y));
                moment += y * Math.exp(-(x - y) * (x - y));
            }
            assertThat(means[7 * side + i]).isCloseTo(moment / total, within(1e-10));
            assertThat(slopes[7 * side + i] * side * side).isCloseTo(2 * (x - moment / total), within(1e-10));
        }
    }

    @Test
    void refusesAScanOfHugeGridsBeforeSolving() throws IOException {
        white("white.png", 400);
        assertThat(run("solve @white.png @white.png --round --device cpu")).isEqualTo(2);
        assertThat(err).contains("--round", "2.6e10 pairs", "--allow-large");
    }

    /** A single pair at cost −4000 has the mass exp(4000) at the start, and exp(4000/3) at the unbalanced optimum. */
    @Test
    void readsNothingOffAPlanThatOverflows() {
        String pair = "solve @0.csv @2.csv --graph 1-2:-1000 --gradients" + EXACT;
        assertThat(run(pair + " --method cyclic --max-iterations 0")).isEqualTo(3);
        assertThat(folder.resolve("out").toFile().list()).containsExactlyInAnyOrder("potentials.csv", "result.json",
                "trace.csv", "convergence.png");
        assertThat(run(pair + " --unbalanced 1")).isEqualTo(2);
        assertThat(err).contains("mass overflows");
    }

    @Test
    void theDivergenceOfTwoPointsIsTheirCost() throws IOException {
        assertThat(run("divergence @2.csv @5.csv --gradients" + EXACT)).isZero();
        assertThat(number("divergence")).isCloseTo(9, within(1e-10));
        assertClose(column("gradient_1.csv", 2), -6);
        assertClose(column("gradient_2.csv", 2), 6);
    }

    /** Of single points, q ∝ exp(−Σ w·C/η), and Σ w·C is 1 at 0 and at 1 for w = (3/4, 1/4), and 2 and 1 if equal. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {"--coefficients 3,1|0", "--coefficients 1,1|1", "--star|1"})
    void theBarycenterOfPointsIsGibbs(String flags, double gap) throws IOException {
        assertThat(run("barycenter @0.csv @2.csv --support @line.csv " + flags + EXACT)).isZero();
        assertClose(column("barycenter.csv", 1), 1 / (1 + Math.exp(gap)), 1 / (1 + Math.exp(-gap)));
    }

    @Test
    void theDebiasedBarycenterOfOneArrayIsThatArray() throws IOException {
        try (OutputStream file = Files.newOutputStream(folder.resolve("grid.npy"))) {
            NpyFormat.write(new NumericArray(new int[] {2, 2}, new double[] {1, 2, 3, 4}), file);
        }
        assertThat(run("barycenter @grid.npy @grid.npy --grid --debiased" + EXACT)).isZero();
        assertClose(array("barycenter.npy", 4), 0.1, 0.2, 0.3, 0.4);
        assertThat(folder.resolve("out/barycenter.png")).isNotEmptyFile();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            solve @line.csv @line.csv --map-points @0.csv|--map-points writes a file
            solve @line.csv @line.csv --pair 1,3|--pair needs
            solve @line.csv @line.csv --round --free 1|--round is not supported
            solve @line.csv @line.csv --unbalanced 1 --batch 1|--batch 1 with --unbalanced
            solve @line.csv @line.csv --apply @0.csv --out @out|column of 2 values
            solve @line.csv @line.csv --invert|--invert needs
            solve --cost-file @cost.csv --grid|--grid needs
            solve --cost-file @cost.csv --map --out @out|--map is not supported
            solve @cost.csv @cost.csv --cost haversine --map --out @out|degrees do not average
            divergence --cost-file @cost.csv|two files of weights
            divergence @0.csv @2.csv --cost coulomb|coulomb
            divergence @0.csv @2.csv --graph 1-2:-1|negative edge weight
            divergence @0.csv @2.csv --unbalanced 1,2|different rho
            barycenter @0.csv @2.csv --unbalanced 1 --free 1|not support --graph or --free
            barycenter @0.csv @2.csv --star --debiased|--debiased with --star
            barycenter @0.csv @2.csv --coefficients 1|as many coefficients
            """)
    void refusesByName(String command, String message) {
        assertThat(run(command)).isEqualTo(2);
        assertThat(err).contains(message);
        assertThat(out).isEmpty();
    }

    private void white(String name, int side) throws IOException {
        double[] ones = new double[side * side];
        Arrays.fill(ones, 1);
        try (OutputStream file = Files.newOutputStream(folder.resolve(name))) {
            ImageFormat.writePng(new NumericArray(new int[] {side, side}, ones), file, false);
        }
    }

    private double number(String field) throws IOException {
        return Double.parseDouble(fields(out).get(field));
    }

    private double[] column(String file, int column) throws IOException {
        return rows(folder.resolve("out").resolve(file)).stream().mapToDouble(row -> row[column]).toArray();
    }

    /** The data of an NPY file whose header takes 128 bytes. */
    private double[] array(String file, int length) throws IOException {
        byte[] bytes = Files.readAllBytes(folder.resolve("out").resolve(file));
        assertThat(bytes).hasSize(128 + Double.BYTES * length);
        double[] values = new double[length];
        ByteBuffer.wrap(bytes).position(128).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().get(values);
        return values;
    }

    private static void assertClose(double[] found, double... expected) {
        assertThat(found).containsExactly(expected, within(1e-9));
    }
}
