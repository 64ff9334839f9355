package dev.greenkhorn.internal.cpu.simd;

import static dev.greenkhorn.internal.cpu.simd.Samples.assertClose;
import static dev.greenkhorn.internal.cpu.simd.Samples.assertRange;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** The single-precision loops against their formulas in double precision. */
@ParameterizedClass
@MethodSource("dev.greenkhorn.internal.cpu.simd.Samples#opsWithFloatsAndSizes")
class FloatOpsTest {
    private final FloatOps ops;
    private final boolean vector;
    private final int from;
    private final int to;
    private final Random random;
    private final float[] laneSums = new float[4 * VectorOps.PAD];

    FloatOpsTest(VectorOps loops, int size) {
        ops = loops.floats().orElseThrow();
        vector = loops.isVector();
        from = Samples.start(size);
        to = VectorOps.padded(size);
        random = new Random(size);
    }

    @Test
    void squaredDistancesInThreeDimensions() {
        float[] x = uniform(3 * 7, 100, 101);
        float[] y = uniform(3 * to, 100, 101);
        float[] out = untouched();
        ops.squares3d(cloud(x, 7), 5, cloud(y, to), from, to, out);
        assertRange(widened(out), from,
                j -> IntStream.range(0, 3).mapToDouble(d -> Math.pow(x[7 * d + 5] - y[to * d + j], 2)).sum(), 3e-7);
    }

    @Test
    void squaredDistancesFromFourPoints() {
        for (int dimension : new int[] {4, 5, 9}) {
            float[] x = uniform(4 * dimension, 100, 101);
            float[] y = uniform(dimension * to, 100, 101);
            float[][] out = {untouched(), untouched(), untouched(), untouched()};
            ops.fourSquares(x, cloud(y, to), from, to, out);
            IntStream.range(0, 4).forEach(r -> assertRange(widened(out[r]), from, j -> IntStream.range(0, dimension)
                    .mapToDouble(d -> Math.pow(x[4 * d + r] - y[to * d + j], 2)).sum(), 6e-7));
        }
    }

    @Test
    void takesRoots() {
        float[] sums = uniform(to, 0, 9);
        Arrays.fill(sums, 0, from, (float) Samples.UNTOUCHED);
        float[] out = sums.clone();
        ops.root(out, from, to);
        assertRange(widened(out), from, j -> Math.sqrt(sums[j]), 6e-8);
    }

    @Test
    void expIsAPowerOfTwo() {
        float[] cost = uniform(to, 0, vector ? 20 : 5);
        float[] u = vector ? uniform(to, -50, 90) : uniform(to, -21, 28);
        float[] out = untouched();
        double sum = ops.exp(cost, 2, u, 1.5f, from, to, out, laneSums);
        // The exponent is rounded to single precision first.
        assertRange(widened(out), from, j -> Math.pow(2, u[j] - 2 * cost[j] + 1.5f), vector ? 3e-7 : 5e-6);
        assertClose(sum, Arrays.stream(widened(out), from, to).sum(), 1e-6);
    }

    @Test
    void expClampsItsExponents() {
        float[] cost = new float[to];
        float[] u = new float[to];
        cost[0] = Float.POSITIVE_INFINITY;
        u[1] = Float.NEGATIVE_INFINITY;
        u[2] = -1e4f;
        u[3] = 1e4f;
        float[] out = new float[to];
        ops.exp(cost, 1, u, 0, 0, to, out, laneSums);
        assertRange(widened(out), 0, j -> j > 3 ? 1 : Math.pow(2, (j < 3 ? -1 : 1) * FloatOps.LIMIT),
                vector ? 2e-7 : 3e-2);
    }

    @Test
    void largestFindsTheMaximumInAnyLane() {
        float[] cost = uniform(to, 0, 1);
        float[] u = uniform(to, -9, -8);
        u[0] = from > 0 ? 99 : u[0];
        for (int j = to - VectorOps.PAD; j < to; j++) {
            float[] raised = u.clone();
            raised[j] = -3;
            assertThat(ops.largest(cost, 2, raised, from, to)).isEqualTo(-3 - 2 * cost[j]);
        }
    }

    @Test
    void multipliesFourRowsFromEitherSide() {
        float[][] rows = {uniform(to, 0, 1), uniform(to, 0, 1), uniform(to, 0, 1), uniform(to, 0, 1)};
        float[] vector = uniform(to, 0, 1);
        double[] totals = new double[4];
        ops.dotFour(rows, vector, 0, to, totals, laneSums);
        assertRange(totals, 0, r -> IntStream.range(0, to).mapToDouble(j -> (double) rows[r][j] * vector[j]).sum(),
                1e-6);

        Arrays.fill(vector, 0, from, (float) Samples.UNTOUCHED);
        float[] sums = vector.clone();
        ops.addFour(sums, new float[] {2, 3, 5, 7}, rows, from, to);
        assertRange(widened(sums), from,
                j -> vector[j] + 2.0 * rows[0][j] + 3.0 * rows[1][j] + 5.0 * rows[2][j] + 7.0 * rows[3][j], 3e-7);
    }

    private static FloatCloud cloud(float[] values, int size) {
        double[][] axes = new double[values.length / size][];
        Arrays.setAll(axes, d -> Arrays.copyOfRange(widened(values), d * size, (d + 1) * size));
        return new FloatCloud(axes);
    }

    private float[] uniform(int length, float low, float high) {
        float[] values = new float[length];
        for (int j = 0; j < length; j++) {
            values[j] = random.nextFloat(low, high);
        }
        return values;
    }

    private float[] untouched() {
        float[] out = new float[to];
        Arrays.fill(out, (float) Samples.UNTOUCHED);
        return out;
    }

    private static double[] widened(float[] values) {
        return IntStream.range(0, values.length).mapToDouble(j -> values[j]).toArray();
    }
}
