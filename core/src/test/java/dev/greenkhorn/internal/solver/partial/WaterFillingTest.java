package dev.greenkhorn.internal.solver.partial;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WaterFillingTest {
    private static final double INF = Double.POSITIVE_INFINITY;

    /** The first point is full from level 0, and the second holds 2·eᵗ/4 up to log 4. The third takes nothing. */
    @ParameterizedTest
    @CsvSource({"0.75, 0.5", "1.5, 1", "2, 2", "3, 4", "5, 4"})
    void findsTheLevelOfTwoPoints(double mass, double factor) {
        assertThat(WaterFilling.level(new double[] {1, 2, 7}, new double[] {0, Math.log(4), INF}, mass))
                .isCloseTo(Math.log(factor), within(1e-15));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1, 1e4})
    void holdsTheMassWhateverTheSpread(double spread) {
        SplittableRandom random = new SplittableRandom(1);
        double[] weights = random.doubles(500).toArray();
        double[] thresholds = random.doubles(500).map(u -> spread * Math.floor(50 * u)).toArray();
        double level = WaterFilling.level(weights, thresholds, 100);
        assertThat(IntStream.range(0, 500).mapToDouble(j -> weights[j] * Math.exp(Math.min(0, level - thresholds[j])))
                .sum()).isCloseTo(100, within(1e-9));
    }
}
