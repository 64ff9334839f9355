package dev.greenkhorn.internal.geometry.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.geometry.DenseCost;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MaximumFlowTest {
    private static final double INF = Double.POSITIVE_INFINITY;

    private static int[] partners(int[][] lists, IntStream points) {
        return points.flatMap(i -> Arrays.stream(lists[i])).distinct().sorted().toArray();
    }

    /** The most by which any set of rows outweighs its partners, which by Ore's formula is what cannot be sent. */
    private static double bruteForce(int[][] lists, double[] a, double[] b) {
        return IntStream.range(0, 1 << a.length).mapToDouble(set -> {
            int[] rows = IntStream.range(0, a.length).filter(i -> (set >> i & 1) == 1).toArray();
            return HallViolator.mass(rows, a) - HallViolator.mass(partners(lists, Arrays.stream(rows)), b);
        }).max().orElseThrow();
    }

    private static double[] weights(SplittableRandom random, int count, int kind) {
        double[] raw = random.doubles(count)
                .map(u -> kind == 0 ? 1 : kind == 1 ? Math.ceil(3 * u) : kind == 2 ? u : Math.exp(-40 * u)).toArray();
        double total = Arrays.stream(raw).sum();
        return Arrays.stream(raw).map(w -> w / total).toArray();
    }

    private static AllowedPairs scanned(int[][] lists, int columns) {
        double[][] costs = new double[lists.length][columns];
        for (int i = 0; i < lists.length; i++) {
            Arrays.fill(costs[i], INF);
            for (int j : lists[i]) {
                costs[i][j] = j - 2;
            }
        }
        return AllowedPairs.below(DenseCost.of(CostTensor.of(costs), true), INF);
    }

    @Test
    void agreesWithHallsConditionOnEverySubset() {
        SplittableRandom random = new SplittableRandom(1);
        int infeasible = 0;
        for (int trial = 0; trial < 1500; trial++) {
            double[] a = weights(random, random.nextInt(1, 8), trial % 4);
            double[] b = weights(random, random.nextInt(1, trial % 5 == 0 ? 150 : 8), trial % 4);
            double density = random.nextDouble();
            int[][] lists = new int[a.length][];
            Arrays.setAll(lists, i -> IntStream.range(0, b.length).filter(j -> random.nextDouble() < density + 0.1)
                    .toArray());
            double shortfall = bruteForce(lists, a, b);
            AllowedPairs pairs = trial % 3 == 0 ? AllowedPairs.of(lists, b.length) : scanned(lists, b.length);
            MaximumFlow flow = new MaximumFlow(pairs, a, b);
            assertThat(flow.sendsAllBut(1e-13, () -> false)).isEqualTo(shortfall <= 1e-13);
            if (shortfall > 1e-13) {
                infeasible++;
                HallViolator set = HallViolator.of(flow, 1e-13).orElseThrow();
                int[][] back = new int[b.length][];
                Arrays.setAll(back, j -> IntStream.range(0, a.length)
                        .filter(i -> Arrays.binarySearch(lists[i], j) >= 0).toArray());
                assertThat(set.partners()).isEqualTo(partners(set.ofRows() ? lists : back, IntStream.of(set.points())));
                assertThat(HallViolator.mass(set.points(), set.ofRows() ? a : b))
                        .isGreaterThan(HallViolator.mass(set.partners(), set.ofRows() ? b : a));
                assertThat(new MaximumFlow(pairs, a, b).sendsAllBut(shortfall - 1e-13, () -> false)).isFalse();
                assertThat(flow.sendsAllBut(shortfall + 1e-13, () -> false)).isTrue();
            }
            flow.maximise();
            double[][] left = {a.clone(), b.clone()};
            flow.forEach((i, j, mass) -> {
                assertThat(Arrays.binarySearch(lists[i], j)).isNotNegative();
                left[0][i] -= mass;
                left[1][j] -= mass;
            });
            for (double[] side : left) {
                assertThat(Arrays.stream(side).map(Math::abs).sum()).isCloseTo(shortfall, within(1e-14));
            }
        }
        assertThat(infeasible).isBetween(300, 1200);
    }

    /** Each row prefers the next column, and the last has only the first of its two, so one path runs through all. */
    @Test
    void followsAPathThroughEveryPoint() {
        int n = 200_000;
        int[][] lists = new int[n][];
        Arrays.setAll(lists, i -> i + 1 < n ? new int[] {i + 1, i} : new int[] {i, i - 1});
        double[] weights = weights(new SplittableRandom(2), n, 0);
        assertThat(new MaximumFlow(AllowedPairs.of(lists, n), weights, weights)
                .sendsAllBut(MaximumFlow.ROUNDING, () -> false)).isTrue();
    }

    /** Columns 0 to 2 are open to rows 0 and 1 alone, so the minimum cut holds all the other rows. */
    @Test
    void namesTheFewPointsAtFault() {
        int n = 300;
        int[][] lists = new int[n][];
        Arrays.setAll(lists, i -> IntStream.range(i < 2 ? 0 : 3, n).toArray());
        double[] weights = weights(new SplittableRandom(3), n, 0);
        MaximumFlow flow = new MaximumFlow(scanned(lists, n), weights, weights);
        assertThat(flow.sendsAllBut(1e-9, () -> false)).isFalse();
        HallViolator set = HallViolator.of(flow, 1e-9).orElseThrow();
        assertThat(set.ofRows()).isFalse();
        assertThat(set.points()).containsExactly(0, 1, 2);
        assertThat(set.partners()).containsExactly(0, 1);
    }
}
