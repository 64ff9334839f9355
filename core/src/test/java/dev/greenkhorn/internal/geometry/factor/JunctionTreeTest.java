package dev.greenkhorn.internal.geometry.factor;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The widths of graphs whose treewidth is known. */
class JunctionTreeTest {
    @Test
    void aTreeIsItsOwnJunctionTree() {
        JunctionTree tree = of(500, (k, l) -> k == (l - 1) / 2);

        assertThat(tree.width()).isEqualTo(1);
        assertThat(tree.work()).isEqualTo(499 * 100 + 10);
        assertThat(IntStream.range(1, 500)).allMatch(k -> tree.parent(k) == (k - 1) / 2);
    }

    @Test
    void reachesTheTreewidth() {
        assertThat(of(300, (k, l) -> l == k + 1 || l - k == 299).width()).as("cycle").isEqualTo(2);
        assertThat(of(300, (k, l) -> l - k <= 3).width()).as("band").isEqualTo(3);
        assertThat(of(64, (k, l) -> l == k + 8 || (l == k + 1 && l % 8 > 0)).width()).as("lattice").isEqualTo(8);
        assertThat(of(200, (k, l) -> true).width()).as("complete").isEqualTo(199);
    }

    @Test
    void aCycleIsCutAtItsSmallMarginal() {
        JunctionTree tree = JunctionTree.of(new int[] {50, 50, 2, 50, 50, 50},
                IntStream.range(0, 6).mapToObj(k -> new int[] {k, (k + 1) % 6}).toList());

        assertThat(tree.work()).isLessThan(5 * 2 * 50 * 50);
    }

    @Test
    void separatePartsHangFromTheRootByEmptySeparators() {
        JunctionTree tree = of(5, (k, l) -> l == k + 1 && k % 2 == 0);

        assertThat(IntStream.range(0, 5).map(tree::parent)).containsExactly(-1, 0, 0, 2, 0);
        assertThat(IntStream.range(0, 5).map(k -> tree.separator(k).length)).containsExactly(0, 1, 0, 1, 0);
    }

    private static JunctionTree of(int m, BiPredicate<Integer, Integer> joined) {
        List<int[]> edges = new ArrayList<>();
        for (int k = 0; k < m; k++) {
            for (int l = k + 1; l < m; l++) {
                if (joined.test(k, l)) {
                    edges.add(new int[] {k, l});
                }
            }
        }
        return JunctionTree.of(IntStream.range(0, m).map(k -> 10).toArray(), edges);
    }
}
