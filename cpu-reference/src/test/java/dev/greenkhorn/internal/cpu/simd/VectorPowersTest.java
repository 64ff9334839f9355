package dev.greenkhorn.internal.cpu.simd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The expected values are {@link StrictMath#pow}'s. */
class VectorPowersTest {
    @ParameterizedTest
    @ValueSource(doubles = {1e-3, 1.0 / 3, 0.5, 1, 1.5, 2.7, 3, 8, 9, 400, 1e17})
    void isAccurateOverTheWholeRangeOfADouble(double exponent) {
        Random random = new Random(1);
        double[] given = random.doubles(512).map(u -> Math.pow(2, Math.pow(2 * u - 1, 5) * 1023)).toArray();
        double[] edges = {0, Double.MIN_VALUE, 1e-310, Double.MIN_NORMAL, 1, Math.sqrt(2), Math.sqrt(0.5),
            Double.MAX_VALUE, Double.POSITIVE_INFINITY};
        System.arraycopy(edges, 0, given, 0, edges.length);
        double[] found = given.clone();

        VectorPowers.raise(found, exponent, 0, found.length);

        for (int j = 0; j < given.length; j++) {
            double expected = StrictMath.pow(given[j], exponent);
            double error = expected == 0 || Double.isInfinite(expected) ? 0
                    : 4 * Math.ulp(expected) * (2 + Math.abs(Math.log(expected)));
            assertThat(found[j]).as("%s to the power %s", given[j], exponent).isCloseTo(expected, within(error));
        }
    }
}
