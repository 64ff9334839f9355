package dev.greenkhorn.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BlocksTest {
    private static final int SIZE = 3 * Blocks.LENGTH + 7;

    @Test
    void everyEntryIsVisitedOnce() {
        Blocks blocks = new Blocks(3);
        double[] counts = IntStream.rangeClosed(1, SIZE).asDoubleStream().toArray();
        double[] ones = IntStream.range(0, SIZE).mapToDouble(e -> 1).toArray();
        double n = SIZE;
        assertThat(blocks.dot(counts, ones)).isEqualTo(n * (n + 1) / 2);
        assertThat(blocks.dot(ones, counts, counts)).isEqualTo(n * (n + 1) * (2 * n + 1) / 6);
        blocks.add(ones, -1, counts);
        assertThat(blocks.sumOfSizes(ones)).isEqualTo(n * (n - 1) / 2);
    }

    @Test
    void aSumDoesNotDependOnTheThreads() {
        double[] values = new Random(1).doubles(SIZE).toArray();
        assertThat(new Blocks(4).dot(values, values)).isEqualTo(new Blocks(1).dot(values, values));
    }
}
