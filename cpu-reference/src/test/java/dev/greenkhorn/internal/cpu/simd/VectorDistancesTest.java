package dev.greenkhorn.internal.cpu.simd;

import static dev.greenkhorn.internal.cpu.simd.Samples.assertClose;
import static dev.greenkhorn.internal.cpu.simd.Samples.assertRange;
import static dev.greenkhorn.internal.cpu.simd.Samples.start;
import static dev.greenkhorn.internal.cpu.simd.Samples.uniform;
import static dev.greenkhorn.internal.cpu.simd.Samples.untouched;

import dev.greenkhorn.internal.geometry.ground.Chebyshev;
import dev.greenkhorn.internal.geometry.ground.Cityblock;
import dev.greenkhorn.internal.geometry.ground.Coulomb;
import dev.greenkhorn.internal.geometry.ground.Euclidean;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.geometry.ground.Haversine;
import dev.greenkhorn.internal.geometry.ground.Minkowski;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The loops over coordinates, scalar and vector, against their formulas in {@link Math}. */
class VectorDistancesTest {
    private static final String CASES = "dev.greenkhorn.internal.cpu.simd.Samples#opsAndSizes";

    @ParameterizedTest
    @MethodSource(CASES)
    void sumsOverTheCoordinates(VectorOps ops, int size) {
        int from = start(size);
        int to = VectorOps.padded(size);
        for (int dimension : new int[] {1, 2, 3, 4, 9}) {
            // Far from the origin, where ‖x‖² + ‖y‖² − 2x·y would cancel.
            double[][] x = cloud(1, dimension, 6, 1e6);
            double[][] y = cloud(2, dimension, size, 1e6);
            double[] out = untouched(size);
            ops.differences(CostLoops.SQUARED, new PaddedCloud(x), 5, new PaddedCloud(y), from, to, out);
            assertRange(out, from, j -> sum(x, 5, y, j, t -> t * t), 1e-15);
            ops.differences(CostLoops.of(new Cityblock()), new PaddedCloud(x), 4, new PaddedCloud(y), from, to, out);
            assertRange(out, from, j -> sum(x, 4, y, j, Math::abs), 1e-15);
            ops.differences(CostLoops.of(new Chebyshev()), new PaddedCloud(x), 4, new PaddedCloud(y), from, to, out);
            assertRange(out, from, j -> IntStream.range(0, x.length)
                    .mapToDouble(d -> Math.abs(x[d][4] - y[d][j])).max().orElseThrow(), 0);
            ops.differences(CostLoops.of(new Minkowski(2.7)), new PaddedCloud(x), 4, new PaddedCloud(y), from, to, out);
            assertRange(out, from, j -> Math.pow(sum(x, 4, y, j, t -> Math.pow(Math.abs(t), 2.7)), 1 / 2.7), 4e-15);

            int[] points = {9, 3, 0, 5, 1};
            double[][] four = {untouched(size), untouched(size), untouched(size), untouched(size)};
            ops.squares(new PaddedCloud(x), points, 1, new PaddedCloud(y), from, to, four);
            for (int r = 0; r < 4; r++) {
                int i = points[1 + r];
                assertRange(four[r], from, j -> sum(x, i, y, j, t -> t * t), 1e-15);
            }
        }
    }

    @ParameterizedTest
    @MethodSource(CASES)
    void exponentiatesSquaredDistancesInOneLoop(VectorOps ops, int size) {
        int from = start(size);
        int to = VectorOps.padded(size);
        for (int dimension = 1; dimension <= 3; dimension++) {
            double[][] x = cloud(1, dimension, 6, 0);
            double[][] y = cloud(2, dimension, size, 0);
            double[] u = uniform(new Random(size), size, -1, 1);
            double[] out = untouched(size);
            IntToDoubleFunction expected = j -> Math.pow(2, u[j] - 1.5 * sum(x, 2, y, j, t -> t * t) + 0.25);
            double total = ops.expOfSquares3d(new PaddedCloud(x), 2, new PaddedCloud(y), 1.5, u, 0.25, from, to, out,
                    new double[VectorOps.PAD]);
            assertRange(out, from, expected, 4e-15);
            assertClose(total, IntStream.range(from, to).mapToDouble(expected).sum(), 1e-14);
        }
    }

    @ParameterizedTest
    @MethodSource(CASES)
    void turnsSumsIntoCosts(VectorOps ops, int size) {
        assertFinish(ops, size, new SquaredEuclidean(), s -> s);
        assertFinish(ops, size, new Euclidean(), Math::sqrt);
        assertFinish(ops, size, new Coulomb(), s -> Math.pow(s, -0.5));
        assertFinish(ops, size, new Haversine(), s -> s >= 4 ? Math.PI / 2 : Math.asin(Math.sqrt(s) / 2));
    }

    private static void assertFinish(VectorOps ops, int size, GroundCost cost, DoubleUnaryOperator expected) {
        int from = start(size);
        double[] sums = uniform(new Random(size), size, 0, 4);
        // Equal points, near ones, the joint of the two branches of asin, antipodes, and rounding beyond them.
        System.arraycopy(new double[] {0, 1e-30, Math.nextDown(1.0), 1, 4, 4 + 1e-14}, 0, sums, from, 6);
        Arrays.fill(sums, 0, from, Samples.UNTOUCHED);
        double[] out = sums.clone();
        ops.finish(CostLoops.of(cost), out, from, out.length);
        assertRange(out, from, j -> expected.applyAsDouble(sums[j]), 2e-15);
    }

    private static double[][] cloud(long seed, int dimension, int size, double corner) {
        Random random = new Random(seed);
        double[][] cloud = new double[dimension][];
        Arrays.setAll(cloud, d -> uniform(random, size, corner, corner + 1));
        return cloud;
    }

    private static double sum(double[][] x, int i, double[][] y, int j, DoubleUnaryOperator term) {
        return IntStream.range(0, x.length).mapToDouble(d -> x[d][i] - y[d][j]).map(term).sum();
    }
}
