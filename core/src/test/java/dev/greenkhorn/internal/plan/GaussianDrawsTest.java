package dev.greenkhorn.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GaussianDrawsTest {
    private static final int POINTS = 1000;
    private static final int DRAWS = 60_000;

    /** Many centres with few draws each use rejection. One centre, or levels that undo a steep Gaussian, scan. */
    @ParameterizedTest
    @CsvSource({"0, 0, 1", "10, 0, 6000", "10, 0, 1", "300, 1, 6000"})
    void drawsFollowTheirFormula(double sharpness, double undone, int centres) {
        SplittableRandom random = new SplittableRandom(1);
        double[][] cloud = {random.doubles(POINTS).toArray(), random.doubles(POINTS).toArray()};
        double[] exponents = new double[POINTS];
        Arrays.setAll(exponents, j -> -sharpness * (Math.pow(cloud[0][j] - 1.1, 2) + Math.pow(cloud[1][j] - 0.4, 2)));
        double[] levels = Arrays.stream(exponents).map(exponent -> random.nextDouble() - undone * exponent).toArray();
        double[][] places = new double[2][centres];
        Arrays.fill(places[0], 1.1);
        Arrays.fill(places[1], 0.4);
        int[] counts = new int[POINTS];
        for (int j : new GaussianDraws(cloud, levels, sharpness).drawEach(places,
                random.ints(DRAWS, 0, centres).toArray(), random, 2)) {
            counts[j]++;
        }
        double[] masses = new double[POINTS];
        Arrays.setAll(masses, j -> Math.exp(levels[j] + exponents[j]));
        double total = Arrays.stream(masses).sum();
        double chiSquare = 0;
        int cells = 0;
        for (int j = 0; j < POINTS; j++) {
            double expected = DRAWS * masses[j] / total;
            if (expected > 5) {
                chiSquare += Math.pow(counts[j] - expected, 2) / expected;
                cells++;
            }
        }
        assertThat(cells).isGreaterThan(300);
        assertThat(chiSquare).isCloseTo(cells, within(5 * Math.sqrt(2.0 * cells)));
    }
}
