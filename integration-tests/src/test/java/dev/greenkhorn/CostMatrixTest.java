package dev.greenkhorn;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.cost.PointCost;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The expected values are the formulas of the costs. */
class CostMatrixTest {
    private static final PointCost SQUARED = PointCost.of(Metric.SQEUCLIDEAN);

    /** The last size takes the matrix product, on several threads. */
    @ParameterizedTest
    @CsvSource({"1, 1, 1", "53, 300, 3", "101, 7, 9", "1001, 1030, 50"})
    void matchesTheFormulaFarFromTheOrigin(int rows, int columns, int dimension) {
        SplittableRandom random = new SplittableRandom(rows);
        double[][] x = cloud(random, rows, dimension);
        double[][] y = cloud(random, columns, dimension);
        y[0] = x[0];
        double[] found = CostMatrix.of(x, y, SQUARED).toArray();
        assertEquals(rows * columns, found.length);
        for (int e = 0; e < found.length; e += 7) {
            double[] from = x[e / columns];
            double[] to = y[e % columns];
            double expected = IntStream.range(0, dimension).mapToDouble(d -> Math.pow(from[d] - to[d], 2)).sum();
            assertEquals(expected, found[e], 1e-13 * expected);
        }
    }

    @Test
    void appliesTheScaleOfACost() {
        double[] found = CostMatrix.of(new double[][] {{2, 0}}, new double[][] {{0, 3}, {-1, 0}, {1, 1}},
                PointCost.of(Metric.COSINE)).toArray();
        assertArrayEquals(new double[] {1, 2, 1 - Math.sqrt(0.5)}, found, 1e-15);
    }

    @Test
    void writesFromTheBuffersPositionAndRefusesTooLittleRoom() {
        CostMatrix matrix = CostMatrix.of(new double[][] {{0}}, new double[][] {{2}, {3}}, SQUARED);
        double[] room = {-1, -1, -1, -1};
        matrix.writeTo(DoubleBuffer.wrap(room).position(1));
        assertArrayEquals(new double[] {-1, 4, 9, -1}, room);
        assertThrows(InvalidProblemException.class, () -> matrix.writeTo(DoubleBuffer.wrap(room).position(3)));
    }

    @Test
    void refusesCloudsThatDoNotFit() {
        double[][] many = new double[50_000][1];
        assertThrows(InvalidProblemException.class, () -> CostMatrix.of(many, many, SQUARED));
        assertThrows(InvalidProblemException.class, () -> CostMatrix.of(many, new double[1][2], SQUARED));
    }

    private static double[][] cloud(SplittableRandom random, int points, int dimension) {
        double[][] cloud = new double[points][];
        Arrays.setAll(cloud, j -> random.doubles(dimension, 1e6, 1e6 + 1).toArray());
        return cloud;
    }
}
