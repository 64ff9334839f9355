package dev.greenkhorn.internal.cpu.simd;

import static dev.greenkhorn.internal.cpu.simd.Samples.assertClose;
import static dev.greenkhorn.internal.cpu.simd.Samples.assertRange;
import static dev.greenkhorn.internal.cpu.simd.Samples.start;
import static dev.greenkhorn.internal.cpu.simd.Samples.uniform;
import static dev.greenkhorn.internal.cpu.simd.Samples.untouched;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** The double-precision loops, scalar and vector, against their formulas in {@link Math}. */
@ParameterizedClass
@MethodSource("dev.greenkhorn.internal.cpu.simd.Samples#opsAndSizes")
class VectorOpsTest {
    private final VectorOps ops;
    private final int size;
    private final int from;
    private final int to;
    private final Random random;
    private final double[] laneSums = new double[VectorOps.PAD];

    VectorOpsTest(VectorOps ops, int size) {
        this.ops = ops;
        this.size = size;
        from = start(size);
        to = VectorOps.padded(size);
        random = new Random(size);
    }

    @Test
    void expIsAPowerOfTwo() {
        double[] cost = uniform(random, size, 0, 2);
        double[] u = uniform(random, size, -3, 3);
        double[] out = untouched(size);
        IntToDoubleFunction expected = j -> Math.pow(2, u[j] - 2 * cost[j] + 1.5);
        double sum = ops.exp(cost, 2, u, 1.5, from, to, out, laneSums);
        assertRange(out, from, expected, 2e-15);
        assertClose(sum, IntStream.range(from, to).mapToDouble(expected).sum(), 1e-14);
    }

    @Test
    void expKeepsItsDigitsUpToTheLimit() {
        double[] u = uniform(random, size, 1 - VectorOps.LIMIT, VectorOps.LIMIT - 1);
        double[] out = untouched(size);
        ops.exp(new double[to], 1, u, 0, from, to, out, laneSums);
        // The scalar code rounds exponent·ln 2, which is as large as 600.
        assertRange(out, from, j -> Math.pow(2, u[j]), ops.isVector() ? 1e-15 : 2e-13);
    }

    @Test
    void forbiddenEntriesAndPaddingAddNoMassAndNoCost() {
        double[] cost = new double[to];
        double[] u = new double[to];
        Arrays.setAll(cost, j -> j % 3 == 1 ? Double.POSITIVE_INFINITY : j % 3 == 2 ? 1e12 : 2);
        Arrays.fill(u, size, to, Double.NEGATIVE_INFINITY);
        double[] mass = new double[to];
        int allowed = (size + 2) / 3;
        assertClose(ops.exp(cost, 1, u, 0, 0, to, mass, laneSums), allowed / 4.0, 1e-15);
        assertClose(ops.massTimesCost(mass, cost, 0, to, laneSums), allowed / 2.0, 1e-15);
        assertThat(mass[1]).isBetween(0.0, Math.scalb(1.0, 1 - VectorOps.LIMIT));
    }

    @Test
    void expOfAHugeExponentIsHuge() {
        double[] out = new double[to];
        ops.exp(new double[to], 1, uniform(random, size, 2e3, 1e9), 0, 0, to, out, laneSums);
        assertThat(Arrays.stream(out).min().orElseThrow()).isGreaterThan(Math.scalb(1.0, VectorOps.LIMIT - 1));
    }

    @Test
    void largestFindsTheMaximumInAnyLane() {
        double[] cost = uniform(random, size, 0, 1);
        double[] u = uniform(random, size, -9, -8);
        u[0] = from > 0 ? 99 : u[0];
        for (int j = Math.max(from, to - VectorOps.PAD); j < to; j++) {
            double[] raised = u.clone();
            raised[j] = -3;
            assertThat(ops.largest(cost, 2, raised, from, to)).isEqualTo(-3 - 2 * cost[j]);
        }
        Arrays.fill(u, Double.NEGATIVE_INFINITY);
        assertThat(ops.largest(cost, 2, u, from, to)).isEqualTo(Double.NEGATIVE_INFINITY);
    }

    @Test
    void massTimesCostIsADotProduct() {
        double[] mass = uniform(random, size, 0, 1);
        double[] cost = uniform(random, size, 0, 5);
        assertClose(ops.massTimesCost(mass, cost, from, to, laneSums),
                IntStream.range(from, to).mapToDouble(j -> mass[j] * cost[j]).sum(), 1e-14);
    }

    @Test
    void addsScaledRows() {
        double[][] rows = new double[4][];
        Arrays.setAll(rows, r -> uniform(random, size, 0, 1));
        double[] out = untouched(size);
        ops.add(rows[0], 0.3, rows[1], from, to, out);
        assertRange(out, from, j -> rows[0][j] + 0.3 * rows[1][j], 1e-15);
        double[] before = out.clone();
        ops.addFour(out, new double[] {2, 3, 5, 7}, rows, from, to);
        assertRange(out, from, j -> before[j] + 2 * rows[0][j] + 3 * rows[1][j] + 5 * rows[2][j] + 7 * rows[3][j],
                1e-15);
    }

    @Test
    void updateWritesRatiosLogarithmsAndScores() {
        for (double spread : new double[] {1e-6, 1, 500}) {
            double[] weights = uniform(random, size, 0.1, 1);
            double[] before = Arrays.stream(uniform(random, size, -spread, spread)).map(x -> Math.exp(x) / 2).toArray();
            double[] gains = IntStream.range(0, to).mapToDouble(j -> before[j] * weights[j]).toArray();
            double[] ratios = before.clone();
            double[] logRatios = new double[to];
            double[] scores = new double[to];
            assertThat(ops.update(size, weights, gains, 0, ratios, logRatios, scores)).isFalse();
            for (int j = 0; j < size; j++) {
                double log = Math.log(ratios[j]);
                assertClose(ratios[j], 2 * before[j], 1e-15);
                assertClose(logRatios[j], log, 2e-15);
                assertThat(scores[j]).isCloseTo(weights[j] * (ratios[j] - 1 - log),
                        within(2e-15 * (Math.abs(ratios[j] - 1) + Math.abs(log))));
            }
        }
    }

    @Test
    void updateMarksOnlyTheEntryThatItCannotHold() {
        double[][] gainsAndFloors = {{1e-9, 1e-8}, {-1, 0}, {1e-295, 0}, {1e260, 0}, {Double.NaN, 0}};
        for (double[] gainAndFloor : gainsAndFloors) {
            double[] ones = new double[to];
            Arrays.fill(ones, 1);
            double[] gains = ones.clone();
            gains[size - 1] = gainAndFloor[0];
            double[] logRatios = new double[to];
            assertThat(ops.update(size, ones, gains, gainAndFloor[1], new double[to], logRatios, new double[to]))
                    .isTrue();
            assertThat(IntStream.range(0, size).filter(j -> logRatios[j] != 0)).containsExactly(size - 1);
            assertThat(logRatios[size - 1]).isNaN();
        }
    }
}
