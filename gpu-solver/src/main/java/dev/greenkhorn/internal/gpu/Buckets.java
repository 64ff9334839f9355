package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * How the selectBest kernel searches one marginal for its τ best points. The points are dealt out to buckets in turn,
 * so the best are spread evenly however they cluster, and each bucket reports only a few more than its share of them.
 *
 * @param size the marginal's points
 * @param wanted τ
 * @param count the buckets
 * @param kept the candidates that each reports
 * @param at where their summaries start in the report
 */
record Buckets(int size, int wanted, int count, int kept, int at) {
    /** A point and its log-ratio, which is NaN if it is ruined. */
    record Candidate(int point, double logRatio) {}

    /**
     * A bucket's usual size, the most buckets that size alone calls for, and the most of the best in one on average.
     */
    private static final int POINTS_A_BUCKET = 1024;
    private static final int MOST_BY_SIZE = 128;
    private static final int BEST_A_BUCKET = 8;

    /**
     * Whether a search repays. For a larger batch, all the log-ratios are only a few numbers for each of its points.
     */
    static boolean repays(int size, int wanted) {
        return wanted <= size / 8;
    }

    static Buckets of(int size, int wanted, int at) {
        // An odd count does not fall in step with the rows of an image.
        int count = Math.min(size,
                Math.max(Math.min(MOST_BY_SIZE, SlotLayout.ceilDiv(size, POINTS_A_BUCKET)),
                wanted / BEST_A_BUCKET) | 1);
        // By Poisson's law, fewer than one bucket in 10⁸ holds more of the best than this.
        return new Buckets(size, wanted, count, Math.min(wanted, 8 + 3 * SlotLayout.ceilDiv(wanted, count)), at);
    }

    /** Where the next marginal's summaries start. */
    int end() {
        return summary(count);
    }

    /** The total of a field over the buckets' summaries. */
    double total(double[] report, int field) {
        return IntStream.range(0, count).mapToDouble(bucket -> report[summary(bucket) + field]).sum();
    }

    /** All the candidates in a report, whose log-ratios are decoded by the given function. */
    List<Candidate> candidates(double[] report, DoubleUnaryOperator decode) {
        List<Candidate> candidates = new ArrayList<>();
        for (int bucket = 0; bucket < count; bucket++) {
            for (int rank = 0; rank < Math.min(kept, points(bucket)); rank++) {
                int candidate = summary(bucket) + BufferLayout.CANDIDATES + 2 * rank;
                if (!(report[candidate] >= 0 && report[candidate] < points(bucket))) {
                    throw new DeviceUnavailableException("the device chose a point that does not exist; check its"
                            + " driver, or use the CPU");
                }
                candidates.add(new Candidate(bucket + ((int) report[candidate]) * count,
                        decode.applyAsDouble(report[candidate + 1])));
            }
        }
        return candidates;
    }

    /**
     * The τ best of the candidates, with the lowest index first among equals. It is empty if they take all that some
     * bucket reported, since that bucket may hold more.
     */
    Optional<List<Candidate>> best(List<Candidate> candidates, ToDoubleFunction<Candidate> score) {
        List<Candidate> best = candidates.stream()
                .sorted(Comparator.comparingDouble(score).reversed().thenComparingInt(Candidate::point))
                .limit(wanted).toList();
        int[] taken = new int[count];
        best.forEach(candidate -> taken[candidate.point() % count]++);
        boolean sure = kept == wanted || IntStream.range(0, count).noneMatch(b -> taken[b] == kept && kept < points(b));
        return sure ? Optional.of(best) : Optional.empty();
    }

    private int points(int bucket) {
        return SlotLayout.ceilDiv(size - bucket, count);
    }

    private int summary(int bucket) {
        return at + bucket * (BufferLayout.CANDIDATES + 2 * kept);
    }
}
