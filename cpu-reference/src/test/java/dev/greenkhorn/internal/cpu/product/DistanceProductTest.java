package dev.greenkhorn.internal.cpu.product;

import static dev.greenkhorn.internal.cpu.simd.Samples.assertClose;

import dev.greenkhorn.internal.cpu.simd.Samples;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The expected distances are plain sums of squared differences. */
class DistanceProductTest {
    private final Random random = new Random(3);

    @BeforeEach
    void needsTheVectorApi() {
        Samples.vector();
    }

    @ParameterizedTest
    @CsvSource({"1, 1, 24", "7, 17, 25", "53, 33, 257", "5, 450, 600"})
    void matchesDifferencesOnBothSidesOfEveryBlock(int rows, int columns, int dimension) {
        assertDistances(cloud(dimension, rows, 0, 1), cloud(dimension, columns, 0, 1));
    }

    @Test
    void keepsItsDigitsWhereTheProductCancels() {
        double[][] tight = cloud(40, 21, 1e3, 1e-6);
        assertDistances(tight, tight);
        assertDistances(cloud(40, 9, 5, 1), cloud(40, 30, 5, 1));
    }

    @Test
    void survivesNormsThatOverflow() {
        assertDistances(cloud(30, 3, 1e155, 1e145), cloud(30, 5, 1e155, 1e145));
    }

    private double[][] cloud(int dimension, int size, double centre, double radius) {
        double[][] cloud = new double[dimension][];
        Arrays.setAll(cloud, d -> random.doubles(size, centre - radius, centre + radius).toArray());
        return cloud;
    }

    private static void assertDistances(double[][] x, double[][] y) {
        int[] backwards = IntStream.range(0, x[0].length).map(i -> x[0].length - 1 - i).toArray();
        double[][] out = new double[backwards.length][VectorOps.padded(y[0].length)];
        new DistanceProduct(x, y).rows(backwards, out);
        for (int r = 0; r < backwards.length; r++) {
            for (int j = 0; j < y[0].length; j++) {
                assertClose(out[r][j], new SquaredEuclidean().sum(x, backwards[r], y, j), 1e-13);
            }
        }
    }
}
