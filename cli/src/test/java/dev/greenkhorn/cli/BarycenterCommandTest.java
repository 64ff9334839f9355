package dev.greenkhorn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.numpy.NpyFormat;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The barycenter's flags for a free support and for unbalanced plans, and its warning. */
class BarycenterCommandTest extends Commands {
    @Test
    void freePointsAreWrittenWithTheirWeights() throws IOException {
        assertThat(run("barycenter @line.csv @skew.csv --free-support 2 --json --out @o")).as(err).isZero();
        assertThat(rows(folder.resolve("o/barycenter.csv")))
                .containsExactlyInAnyOrder(new double[] {0.5, 0.5}, new double[] {2, 0.5});
        assertThat(fields(out)).containsKey("points");
        assertThat(Double.parseDouble(fields(out).get("transport_cost"))).isCloseTo(0.625, within(1e-12));
    }

    @Test
    void theWarningNamesTheFlagOnceAndIsKeptInJson() {
        assertThat(run("barycenter @0.csv @5.csv")).isZero();
        assertThat(out + err).containsOnlyOnce("--free-support N");
        assertThat(run("barycenter @0.csv @5.csv --json")).isZero();
        assertThat(err).contains("warning: the support cannot hold");
        assertThat(out).contains("--free-support N");
    }

    /** At one point with ρ = η, the barycenter q has q^(2/3) = Σ w_k·a_k^(1/3). */
    @Test
    void unbalancedTotalsMayDiffer() throws IOException {
        Files.writeString(folder.resolve("heavy.csv"), "x,weight\n0,343\n");
        Files.writeString(folder.resolve("light.csv"), "x,weight\n0,1\n");
        assertThat(run("barycenter @light.csv @heavy.csv --unbalanced 1 --eta 1 --tolerance 1e-10 --out @o")).isZero();
        assertThat(rows(folder.resolve("o/barycenter.csv")).get(0)[1]).isCloseTo(8, within(1e-8));
    }

    /** The cells are too far apart to trade, and η is negligible, so √q = Σ w_k·√a_k in each. */
    @Test
    void unbalancedGridsKeepTheirTotals() throws IOException {
        for (int k = 1; k <= 2; k++) {
            try (OutputStream file = Files.newOutputStream(folder.resolve(k + ".npy"))) {
                NpyFormat.write(new NumericArray(new int[] {2}, new double[] {k == 1 ? 1 : 9, 16}), file);
            }
        }
        assertThat(run("barycenter @1.npy @2.npy --grid --unbalanced 0.01 --eta 1e-7 --out @o")).as(err).isZero();
        assertThat(rows(folder.resolve("o/barycenter.csv")).stream().mapToDouble(row -> row[1]).toArray())
                .containsExactly(new double[] {4, 16}, within(1e-3));
    }

    /** Each histogram is one bin, so q is proportional to exp(−Σ w_k·C_k/η) over that bin's row. */
    @Test
    void histogramsUnderACostFileTakeItsLabels() throws IOException {
        Files.writeString(folder.resolve("cost.csv"), ",left,middle,right\nwest,0,1,4\neast,4,1,inf\n");
        Files.writeString(folder.resolve("h.csv"), "name,east,west\np,0,1\nq,1,0\n");
        assertThat(run("barycenter --cost-file @cost.csv @h.csv --coefficients 3,1 --eta 1 --out @o")).as(err).isZero();
        List<String> lines = Files.readAllLines(folder.resolve("o/barycenter.csv"));
        assertThat(lines).hasSize(4).first().asString().startsWith("index,weight");
        assertThat(lines.get(2)).endsWith("middle");
        assertThat(lines.stream().skip(1).mapToDouble(line -> Double.parseDouble(line.split(",", -1)[1])).toArray())
                .containsExactly(new double[] {0.5, 0.5, 0}, within(1e-6));
        Map.of("--debiased", "square", "--support @line.csv", "--support is not supported with a cost matrix",
                "--free-support 2", "--free-support is not supported with a cost matrix", "--cost euclidean",
                "applies to points").forEach((flags, words) -> {
                    assertThat(run("barycenter --cost-file @cost.csv @h.csv " + flags)).isEqualTo(2);
                    assertThat(err).contains(words);
                });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --free-support 0|--free-support needs at least one point
            --free-support 2 --support @line.csv|--free-support is not supported with --support
            --free-support 2 --debiased|--free-support is not supported with the debiased
            --free-support 2 --star|--free-support is not supported with the star
            --free-support 2 --unbalanced 1|--free-support is not supported with --unbalanced
            --free-support 2 --cost euclidean|--free-support is not supported with the euclidean cost
            --unbalanced 1 --debiased|debiased or star barycenter is not supported with --unbalanced
            --unbalanced 1 --star|debiased or star barycenter is not supported with --unbalanced
            --unbalanced 1,2|give --unbalanced one value
            --unbalanced 1 --unbalanced 2|give --unbalanced one value
            --eta 0 --debiased|debiased barycenter is not supported with eta 0
            --eta 0 --unbalanced 1|eta 0 is not supported with --unbalanced""")
    void refusesByName(String flags, String words) {
        assertThat(run("barycenter @0.csv @2.csv " + flags)).isEqualTo(2);
        assertThat(err).contains(words);
    }
}
