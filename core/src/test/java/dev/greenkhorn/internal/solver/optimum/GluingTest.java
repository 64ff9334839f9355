package dev.greenkhorn.internal.solver.optimum;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.plan.SparseEntries;
import org.junit.jupiter.api.Test;

class GluingTest {
    @Test
    void splitsEntriesOnlyWithinAPoint() {
        SparseEntries matches =
                Gluing.match(entries(new int[] {1, 0, 1}, 1, 4, 2), entries(new int[] {0, 1, 0}, 3, 3, 1));
        assertThat(matches.points()).isDeepEqualTo(new int[][] {{1, 1, 0, 2}, {0, 2, 1, 1}});
        assertThat(matches.masses()).containsExactly(3, 1, 1, 2);
    }

    @Test
    void roundingMakesNoEntry() {
        SparseEntries matches = Gluing.match(entries(new int[3], 0.1, 0.2, 0.7), entries(new int[2], 0.3, 0.7));
        assertThat(matches.points()).isDeepEqualTo(new int[][] {{0, 1, 2}, {0, 0, 1}});
    }

    @Test
    void aLightEntryIsKeptAndUnmatchedMassIsNot() {
        assertThat(Gluing.match(entries(new int[1], 1), entries(new int[3], 1, 1e-30, 1e-40)).masses())
                .containsExactly(1, 1e-30, 1e-40);
        assertThat(Gluing.match(entries(new int[1], 1), entries(new int[] {0, 0, 1}, 1, 2, 3)).masses())
                .containsExactly(1);
    }

    private static SparseEntries entries(int[] points, double... masses) {
        return new SparseEntries(new int[][] {points}, masses);
    }
}
