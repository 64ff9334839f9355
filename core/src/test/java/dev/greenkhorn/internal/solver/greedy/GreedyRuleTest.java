package dev.greenkhorn.internal.solver.greedy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.solver.Fixtures;
import dev.greenkhorn.internal.solver.SelectedBatch;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class GreedyRuleTest {
    private static final double[] QUARTERS = {0.25, 0.25, 0.25, 0.25};
    private static final Instance FIXED = Fixtures.tensor(new double[16], QUARTERS, QUARTERS);

    private static String choice(Instance instance, int size, Iterate iterate) {
        SelectedBatch batch = new SelectedBatch(instance.shape());
        new GreedyRule(instance, new int[] {size, size}).choose(iterate, batch);
        return batch.marginal + " " + Arrays.toString(Arrays.copyOf(batch.points, batch.count));
    }

    private static Iterate scored(double[] first, double[] second) {
        Iterate iterate = new Iterate(FIXED.shape(), 1);
        Tuples.copy(new double[][] {first, second}, iterate.scores);
        return iterate;
    }

    @Test
    void takesTheBatchWithTheHighestSum() {
        Iterate iterate = scored(new double[] {0, 5, 1, 0}, new double[] {4, 0, 2, 3});
        assertThat(choice(FIXED, 1, iterate)).isEqualTo("0 [1]");
        assertThat(choice(FIXED, 2, iterate)).isEqualTo("1 [0, 3]");
    }

    @Test
    void givesATieToTheLowestMarginalAndThenTheLowestIndex() {
        Iterate iterate = scored(new double[] {1, 2, 2, 2}, new double[] {2, 2, 2, 2});
        assertThat(choice(FIXED, 1, iterate)).isEqualTo("0 [1]");
        assertThat(choice(FIXED, 2, iterate)).isEqualTo("0 [1, 2]");
    }

    @Test
    void countsSumsThatDifferOnlyByRoundingAsATie() {
        // In doubles, 0.1 + 0.2 + 0.3 is above 0.3 + 0.2 + 0.1.
        double[] falling = {0.3, 0.2, 0.1, 0};
        assertThat(choice(FIXED, 3, scored(falling, new double[] {0.1, 0.2, 0.3, 0}))).isEqualTo("0 [0, 1, 2]");
        assertThat(choice(FIXED, 3, scored(falling, new double[] {0.1, 0.2, 0.3 + 1e-11, 0}))).isEqualTo("1 [0, 1, 2]");
    }

    @Test
    void neverTakesAFreeMarginal() {
        Instance free = new Instance(FIXED.cost(), new double[][] {QUARTERS, QUARTERS},
                new double[] {0, Double.POSITIVE_INFINITY});
        assertThat(choice(free, 1, scored(new double[] {9, 9, 9, 9}, new double[] {0, 0, 1, 0}))).isEqualTo("1 [2]");
    }

    @Test
    void ranksByLogRatiosWhereScoresAreAtTheirCeiling() {
        double[][] logRatios = {{900, 0, 0, 0}, {0, 800, 950, 0}};
        double[][] scores = Arrays.stream(logRatios)
                .map(xs -> Arrays.stream(xs).map(x -> Iterate.score(x) / 4).toArray()).toArray(double[][]::new);
        Iterate iterate = scored(scores[0], scores[1]);
        Tuples.copy(logRatios, iterate.logRatios);
        assertThat(choice(FIXED, 1, iterate)).isEqualTo("1 [2]");
    }
}
