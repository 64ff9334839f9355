package dev.greenkhorn.internal.geometry.latent;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.geometry.Tuples;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IntervalTest {
    /** At the smallest gap the 504 means are all apart, so gaps must be filled. */
    @ParameterizedTest
    @CsvSource({"1, 1, 1", "0.005, 2, 64", "1e-9, 2, 64"})
    void fewIntervalsThatAreApartHoldEveryMean(double gap, int fewest, int most) {
        int[] shape = {7, 8, 9};
        CentredClouds clouds = CentredClouds.of(Clouds.cost(Clouds.cube(1, 2, shape), 0.2, 1, 3)).orElseThrow();
        List<Interval> intervals = Interval.ofMeans(clouds, 1, gap);
        assertThat(intervals).hasSizeBetween(fewest, most);
        for (int i = 1; i < intervals.size(); i++) {
            assertThat(intervals.get(i).low() - intervals.get(i - 1).high()).isGreaterThan(gap);
        }
        int[] index = new int[3];
        do {
            double mean = IntStream.range(0, 3).mapToDouble(k -> clouds.lambda(k) * clouds.coordinate(k, 1, index[k]))
                    .sum() / clouds.totalLambda();
            assertThat(intervals).anyMatch(found -> found.low() - 1e-15 <= mean && mean <= found.high() + 1e-15);
        } while (Tuples.next(index, shape));
    }
}
