package dev.greenkhorn.internal.solver.accelerated;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class HeavyEdgesTest {
    /** The weights that stay of the four edges between two rows and two columns. */
    private static List<Double> kept(double... weights) {
        List<Double> kept = new ArrayList<>();
        HeavyEdges.select(new int[] {0, 2, 4}, new int[] {0, 1, 0, 1}, weights, 2,
                (from, to, weight) -> kept.add(weight));
        return kept;
    }

    @Test
    void keepsACycleOfSimilarEdges() {
        assertThat(kept(1, 2, 3, 4)).containsExactlyInAnyOrder(1.0, 2.0, 3.0, 4.0);
    }

    @Test
    void dropsAnEdgeWhoseEndsMuchHeavierOnesJoin() {
        assertThat(kept(1, 1e-3, 3, 4)).containsExactlyInAnyOrder(1.0, 3.0, 4.0);
    }

    @Test
    void keepsTheBestLinkBetweenTwoGroupsHoweverLight() {
        assertThat(kept(1, 1e-200, 1e-100, 4)).containsExactlyInAnyOrder(1.0, 4.0, 1e-100);
    }
}
