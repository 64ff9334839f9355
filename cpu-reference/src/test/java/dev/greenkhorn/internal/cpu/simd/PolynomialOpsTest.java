package dev.greenkhorn.internal.cpu.simd;

import static dev.greenkhorn.internal.cpu.simd.PolynomialOps.BLOCK;
import static dev.greenkhorn.internal.cpu.simd.PolynomialOps.ROWS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The scalar and the vector loops, each against its definition. */
class PolynomialOpsTest {
    private static final String CASES = "dev.greenkhorn.internal.cpu.simd.Samples#opsAndSizes";
    private static final int AT = 3;

    private final Random random = new Random(1);

    private double[] draw(int count) {
        return random.doubles(count, 0.9, 1.1).toArray();
    }

    @Test
    void vectorLoopsGetVectorPolynomials() {
        assertThat(PolynomialOps.of(Samples.vector())).isInstanceOf(VectorPolynomials.class);
    }

    @ParameterizedTest
    @MethodSource(CASES)
    void hornerAddsALineToTheScaledValues(VectorOps loops, int count) {
        double[] coefficients = draw(AT + count + 1);
        double[] inner = draw(BLOCK);
        double[] outer = draw(BLOCK);
        double[] before = draw(BLOCK);
        double[] values = before.clone();
        PolynomialOps.of(loops).horner(coefficients, AT, count, inner, outer, values, draw(BLOCK));
        Samples.assertRange(values, 0, i -> before[i] * outer[i]
                + IntStream.range(0, count).mapToDouble(c -> coefficients[AT + c] * Math.pow(inner[i], c)).sum(),
                1e-13);
        PolynomialOps.of(loops).multiply(inner, outer, values);
        Samples.assertRange(values, 0, i -> inner[i] * outer[i], 0);
    }

    @ParameterizedTest
    @MethodSource(CASES)
    void accumulateAddsAMatrixProductAndWritesNothingElse(VectorOps loops, int count) {
        PolynomialOps ops = PolynomialOps.of(loops);
        int width = ops.width(count);
        assertThat(width).isGreaterThanOrEqualTo(count);
        double[][] rows = new double[ROWS][];
        Arrays.setAll(rows, r -> draw(BLOCK));
        double[] powers = draw(BLOCK * width);
        double[] before = draw(AT + ROWS * width + 1);
        double[] moments = before.clone();
        ops.accumulate(rows, powers, width, moments, AT);
        Samples.assertRange(moments, 0, e -> before[e] + (e < AT || e >= AT + ROWS * width ? 0 : IntStream
                .range(0, BLOCK).mapToDouble(i -> rows[(e - AT) / width][i] * powers[i * width + (e - AT) % width])
                .sum()), 1e-14);
    }
}
