package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.gpu.Buckets.Candidate;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The host's half of the search for the best points. A candidate's log-ratio stands for its score here. */
class BucketsTest {
    @Test
    void takesTheHighestAndTheLowestIndexAmongEquals() {
        List<Candidate> candidates = List.of(new Candidate(6, 2), new Candidate(3, 1), new Candidate(4, 5),
                new Candidate(1, 2), new Candidate(2, 2), new Candidate(5, 0));

        assertThat(new Buckets(99, 2, 3, 2, 1).best(candidates, Candidate::logRatio).orElseThrow())
                .extracting(Candidate::point).containsExactly(4, 1);
    }

    @Test
    void givesUpWhenABucketMayHoldMoreOfTheBest() {
        List<Candidate> candidates = List.of(new Candidate(0, 9), new Candidate(3, 8), new Candidate(1, 5),
                new Candidate(4, 1), new Candidate(2, 2), new Candidate(5, 0));

        assertThat(new Buckets(99, 3, 3, 2, 1).best(candidates, Candidate::logRatio)).isEmpty();
    }

    @Test
    void summariesFitTheReportAndGrowWithTheBatchAlone() {
        for (int size : new int[] {8, 65, 1025, 12_000, 1_000_000}) {
            for (int wanted = 1; Buckets.repays(size, wanted); wanted += 1 + wanted / 3) {
                assertThat(Buckets.of(size, wanted, 0).end()).isLessThanOrEqualTo(2 * size + 64)
                        .isLessThanOrEqualTo(10 * wanted + 25 * 129);
            }
        }
    }
}
