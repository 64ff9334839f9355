package dev.greenkhorn.internal.cpu.latent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.cpu.simd.ScalarOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CpuPowerSumsTest {
    private static final int FROM = 5;

    /** Ranges on both sides of a block, and one that is shared among the threads. */
    @ParameterizedTest
    @CsvSource({"1, 1, 1, 3", "63, 1, 1, 256", "64, 1, 5, 9", "65, 3, 3, 17", "130, 2, 7, 8", "900, 13, 14, 15"})
    void bothSumsAreThoseOfTheMonomials(int count, int first, int second, int third) {
        Random random = new Random(count);
        int[] box = {first, second, third};
        int nodes = first * second * third;
        int to = FROM + count;
        double[][] ratios = new double[3][];
        Arrays.setAll(ratios, axis -> random.doubles(to + 1, 0.8, 1.25).toArray());
        double[] weights = random.doubles(to + 1).toArray();
        double[] coefficients = random.doubles(nodes).toArray();
        double[] moments = new double[nodes];
        double[] values = new double[to + 1];
        for (int p = FROM; p < to; p++) {
            for (int line = 0; line < first * second; line++) {
                int plane = line / second;
                double monomial = Math.pow(ratios[0][p], plane) * Math.pow(ratios[1][p], line % second);
                for (int node = line * third; node < (line + 1) * third; node++) {
                    moments[node] += weights[p] * monomial;
                    values[p] += coefficients[node] * monomial;
                    monomial *= ratios[2][p];
                }
            }
        }
        for (VectorOps loops : List.of(new ScalarOps(), VectorOps.best())) {
            try (CpuPowerSums sums = new CpuPowerSums(2, loops, 3, "cpu")) {
                sums.load(1, ratios);
                double[] found = new double[nodes];
                // An earlier call, on another box, must leave nothing behind.
                sums.moments(1, 0, to, weights, new int[] {third, second, first}, found);
                sums.moments(1, FROM, to, weights, box, found);
                assertClose(found, moments);
                found = new double[to + 1];
                sums.evaluate(1, FROM, to, coefficients, box, found);
                assertClose(found, values);
            }
        }
    }

    private static void assertClose(double[] found, double[] expected) {
        for (int i = 0; i < expected.length; i++) {
            assertThat(found[i]).isCloseTo(expected[i], within(1e-13 * expected[i]));
        }
    }
}
