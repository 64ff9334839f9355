package dev.greenkhorn.internal.engine.sparse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BoxBoundTest {
    @Test
    void isNeverAboveTheGreatestPotentialAndMeetsItAtTheOldPoints() {
        Random random = new Random(1);
        double[][][] clouds = new double[4][][];
        Arrays.setAll(clouds, k -> new double[][] {random.doubles(9).toArray(), random.doubles(9).toArray()});
        PairCosts cost = new PairCosts(Arrays.copyOf(clouds, 3), new double[][] {{0, 2, -1}, {2, 0, 1}, {-1, 1, 0}},
                new SquaredEuclidean());
        double[][] zeros = Tuples.zeros(cost.shape());
        double[] own = CheapestTuples.byLines(cost, zeros).reduced()[0];
        double[] greatest = CheapestTuples.byLines(cost.over(new double[][][] {clouds[3], clouds[1], clouds[2]}), zeros)
                .reduced()[0];

        double[] found = BoxBound.potentials(cost, 0, own, clouds[3]);
        for (int i = 0; i < found.length; i++) {
            assertThat(found[i]).isFinite().isLessThanOrEqualTo(greatest[i] + 1e-14);
        }
        assertThat(BoxBound.potentials(cost, 0, own, clouds[0])).containsExactly(own, within(1e-14));
    }
}
