package dev.greenkhorn.internal.solver.concave;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.solver.Blocks;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The expected values come from the BFGS update of a dense inverse, H ← (I − ρsyᵀ) H (I − ρysᵀ) + ρssᵀ. */
class LbfgsHistoryTest {
    private static final int SIZE = 30;
    private static final double[] ZERO = new double[SIZE];

    private static void update(double[][] inverse, double[] s, double[] y) {
        double rho = 1 / IntStream.range(0, SIZE).mapToDouble(e -> s[e] * y[e]).sum();
        double[] hy = times(inverse, y);
        double yhy = IntStream.range(0, SIZE).mapToDouble(e -> y[e] * hy[e]).sum();
        for (int i = 0; i < SIZE; i++) {
            for (int j = 0; j < SIZE; j++) {
                inverse[i][j] += rho * ((1 + rho * yhy) * s[i] * s[j] - s[i] * hy[j] - hy[i] * s[j]);
            }
        }
    }

    private static double[] times(double[][] matrix, double[] x) {
        return Arrays.stream(matrix).mapToDouble(row -> IntStream.range(0, SIZE).mapToDouble(e -> row[e] * x[e]).sum())
                .toArray();
    }

    @Test
    void equalsTheDenseUpdateOverTheLastFortySteps() {
        for (int steps : new int[] {0, 1, 5, 40, 47}) {
            Random random = new Random(steps);
            LbfgsHistory history = new LbfgsHistory(SIZE, new Blocks(1));
            double[][] inverse = new double[SIZE][SIZE];
            IntStream.range(0, SIZE).forEach(e -> inverse[e][e] = 0.5);
            for (int step = 0; step < steps; step++) {
                double[] direction = random.doubles(SIZE, -1, 1).toArray();
                double[] s = Arrays.stream(direction).map(d -> 0.3 * d).toArray();
                double[] y = IntStream.range(0, SIZE).mapToDouble(e -> (1 + e) * s[e]).toArray();
                history.remember(Arrays.stream(direction).map(x -> 0.3 * x).toArray(), y, ZERO, ZERO);
                if (step >= steps - 40) {
                    update(inverse, s, y);
                }
            }
            double[] vector = random.doubles(SIZE).toArray();
            double[] expected = times(inverse, vector);
            history.solve(vector, v -> Arrays.setAll(v, e -> 0.5 * v[e]));
            assertThat(vector).as("%d steps", steps).containsExactly(expected, within(1e-12));
        }
    }

    @Test
    void ignoresAStepAlongWhichTheGradientRose() {
        LbfgsHistory history = new LbfgsHistory(1, new Blocks(1));
        history.remember(new double[] {1}, new double[] {1}, new double[] {2}, new double[] {1});
        assertThat(history.isEmpty()).isTrue();
    }

    /** The curvature is 4, so a first estimate of 1/2 is twice too large. */
    @Test
    void scalesTheFirstEstimateToTheLastCurvature() {
        LbfgsHistory history = new LbfgsHistory(1, new Blocks(1));
        history.remember(new double[] {1}, new double[] {5}, new double[] {1}, new double[] {0});
        assertThat(history.scaleOf(v -> v[0] /= 2)).isEqualTo(0.5);
    }

    @Test
    void takesALongStepWhereTheGradientDidNotChange() {
        LbfgsHistory history = new LbfgsHistory(1, new Blocks(1));
        history.remember(new double[] {1}, new double[] {1}, new double[] {1}, new double[] {1});
        double[] vector = {1};
        history.solve(vector, v -> { });
        assertThat(vector[0]).isFinite().isGreaterThan(1e6);
    }
}
