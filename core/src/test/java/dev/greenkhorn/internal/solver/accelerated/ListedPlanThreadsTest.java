package dev.greenkhorn.internal.solver.accelerated;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ListedPlanThreadsTest {
    private static final int N = 500;
    private static final int FIRST = 3;

    /** With every entry 1, the covariance is N times the identity, less a matrix of ones. */
    @Test
    void threadsShareAProductAndLeaveNothingBehind() {
        ShortList list = new ShortList(IntStream.rangeClosed(0, N).map(i -> i * N).toArray(),
                new int[][] {{}, IntStream.range(0, N * N).map(e -> e % N).toArray()}, new double[N * N]);
        ListedPlan plan = new ListedPlan(list, 0, new double[2][N], 1, -1, new int[] {FIRST, FIRST, FIRST + N}, 3);
        double[] vector = new Random(1).doubles(FIRST + N).toArray();
        double sum = Arrays.stream(vector, FIRST, FIRST + N).sum();
        double[] right = IntStream.range(0, FIRST + N).mapToDouble(e -> e < FIRST ? 0 : N * vector[e] - sum).toArray();
        for (int repeat = 0; repeat < 2; repeat++) {
            double[] product = new double[FIRST + N];
            plan.addProduct(1, vector, product);
            assertThat(product).containsExactly(right, within(1e-9));
        }
    }
}
