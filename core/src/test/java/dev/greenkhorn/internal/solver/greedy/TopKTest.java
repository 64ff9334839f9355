package dev.greenkhorn.internal.solver.greedy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The expected indices come from a stable sort. */
class TopKTest {
    @Test
    void agreesWithSortingAtEveryCountWithAndWithoutTies() {
        Random random = new Random(1);
        for (int length : new int[] {1, 2, 3, 7, 64, 101}) {
            for (int count = 1; count <= length; count++) {
                TopK top = new TopK(length, count);
                for (int distinct : new int[] {1, 3, 1_000_000}) {
                    double[] values = random.ints(length, -distinct, 0).asDoubleStream().toArray();
                    check(top, values, count);
                    Arrays.sort(values);
                    check(top, values, count);
                }
            }
        }
    }

    @Test
    void sumsExponentialsThatWouldOverflow() {
        double[] logs = {1000, Double.NEGATIVE_INFINITY, 1000 + Math.log(3), 999};
        TopK top = new TopK(4, 2);
        top.select(logs);
        assertThat(top.logSumExp(logs)).isCloseTo(1000 + Math.log(4), within(1e-12));
    }

    private static void check(TopK top, double[] values, int count) {
        double[] original = values.clone();
        int[] expected = IntStream.range(0, values.length).boxed().sorted(Comparator.comparingDouble(j -> -values[j]))
                .limit(count).mapToInt(j -> j).sorted().toArray();
        assertThat(top.select(values)).isEqualTo(Arrays.stream(expected).mapToDouble(j -> original[j]).sum());
        int[] found = new int[count];
        assertThat(top.copyTo(found)).isEqualTo(count);
        assertThat(found).isEqualTo(expected);
        assertThat(values).isEqualTo(original);
    }
}
