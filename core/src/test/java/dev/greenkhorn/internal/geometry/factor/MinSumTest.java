package dev.greenkhorn.internal.geometry.factor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Min-sum messages against a visit of every tuple. */
class MinSumTest {
    @Test
    void findsTheLeastTupleThroughEachPoint() {
        for (int seed = 0; seed < 200; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            FactorCost cost = RandomFactors.of(random, seed % 2 * 0.2);
            double[][] potentials = RandomFactors.terms(random, cost.shape());
            double[][] least = leastOfAllTuples(cost, potentials);

            MinSum.Minima minima = new MinSum(cost).reducedBy(potentials);

            assertThat(minima.least()).isCloseTo(Arrays.stream(least[0]).min().orElseThrow(), within(1e-12));
            assertThat(reduced(cost, potentials, minima.tuple())).isCloseTo(minima.least(), within(1e-12));
            for (int k = 0; k < least.length; k++) {
                for (int j = 0; j < least[k].length; j++) {
                    int[] tuple = minima.tupleThrough(k, j);
                    assertThat(minima.leastThrough(k)[j]).isCloseTo(least[k][j], within(1e-12));
                    assertThat(tuple[k]).isEqualTo(j);
                    assertThat(reduced(cost, potentials, tuple)).isCloseTo(least[k][j], within(1e-12));
                }
            }
        }
    }

    @Test
    void findsTheLargestEntry() {
        for (int seed = 0; seed < 20; seed++) {
            FactorCost cost = RandomFactors.of(new SplittableRandom(seed), 0);
            double[] entries = new double[(int) cost.tuples()];
            cost.tensor().read(0, entries.length, entries, 0);

            assertThat(new MinSum(cost).largest()).isCloseTo(Arrays.stream(entries).max().orElseThrow(), within(1e-12));
        }
    }

    @Test
    void partsThatFitHaveEveryTupleOnce() {
        for (int seed = 0; seed < 20; seed++) {
            FactorCost cost = RandomFactors.of(new SplittableRandom(seed), 0);
            double[][] zeros = Tuples.zeros(cost.shape());
            DoubleSummaryStatistics tuples = new DoubleSummaryStatistics();
            DoubleSummaryStatistics least = new DoubleSummaryStatistics();

            Searches.inParts(cost, tree -> tree.messageEntries() <= 2 * zeros.length, (part, points) -> {
                int[] best = new MinSum(part).reducedBy(Tuples.zeros(part.shape())).tuple();
                least.accept(cost.at(IntStream.range(0, best.length).map(k -> points[k][best[k]]).toArray()));
                tuples.accept(part.tuples());
            });

            assertThat(tuples.getSum()).isEqualTo(cost.tuples());
            assertThat(tuples.getCount() > 1).isEqualTo(cost.tree().messageEntries() > 2 * zeros.length);
            assertThat(least.getMin())
                    .isCloseTo(Arrays.stream(leastOfAllTuples(cost, zeros)[0]).min().orElseThrow(), within(1e-12));
        }
    }

    private static double[][] leastOfAllTuples(FactorCost cost, double[][] potentials) {
        double[][] least = Tuples.zeros(cost.shape());
        Arrays.stream(least).forEach(row -> Arrays.fill(row, Double.POSITIVE_INFINITY));
        int[] tuple = new int[least.length];
        do {
            double value = reduced(cost, potentials, tuple);
            for (int k = 0; k < tuple.length; k++) {
                least[k][tuple[k]] = Math.min(least[k][tuple[k]], value);
            }
        } while (Tuples.next(tuple, cost.shape()));
        return least;
    }

    private static double reduced(FactorCost cost, double[][] potentials, int[] tuple) {
        return cost.at(tuple) - IntStream.range(0, tuple.length).mapToDouble(k -> potentials[k][tuple[k]]).sum();
    }
}
