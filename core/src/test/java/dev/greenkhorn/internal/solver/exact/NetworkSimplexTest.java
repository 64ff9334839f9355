package dev.greenkhorn.internal.solver.exact;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.greenkhorn.internal.geometry.EntryList;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The expected optimum of an assignment comes from trying every permutation. */
class NetworkSimplexTest {
    private static final int SIZE = 6;
    private static final double HIGH_PRICE = 1000;

    @Test
    void findsTheBestAssignmentAndContinuesOnALongerList() {
        SplittableRandom random = new SplittableRandom(1);
        for (int trial = 0; trial < 50; trial++) {
            double[] costs = random.ints(SIZE * SIZE, -3, 6).asDoubleStream().toArray();
            double[] diagonal = IntStream.range(0, SIZE).mapToDouble(i -> costs[i * SIZE + i]).toArray();
            NetworkSimplex simplex = assignment(SIZE);
            simplex.raisePrice(HIGH_PRICE);
            assertTrue(simplex.optimize(new EntryList(IntStream.rangeClosed(0, SIZE).toArray(),
                    IntStream.range(0, SIZE).toArray(), diagonal), () -> false));
            assertEquals(Arrays.stream(diagonal).sum(), cost(simplex.tree), 0);
            assertTrue(simplex.optimize(new EntryList(IntStream.rangeClosed(0, SIZE).map(i -> i * SIZE).toArray(),
                    IntStream.range(0, costs.length).map(e -> e % SIZE).toArray(), costs), () -> false));
            assertEquals(0, simplex.unmet());
            assertEquals(best(costs, 0, 0), cost(simplex.tree), 0);
            for (int e = 0; e < costs.length; e++) {
                assertTrue(simplex.potentials.reduced(e / SIZE, e % SIZE, costs[e]) >= 0);
            }
        }
    }

    @Test
    void meetsOnlyTheDemandThatIsWorthItsPrice() {
        NetworkSimplex simplex = assignment(2);
        EntryList arcs = new EntryList(new int[] {0, 1, 2}, new int[] {0, 1}, new double[] {1, 10});
        simplex.raisePrice(5);
        simplex.optimize(arcs, () -> false);
        assertEquals(1, simplex.unmet());
        assertArrayEquals(new boolean[] {false, false, false, true, false}, simplex.undersupplied());
        simplex.raisePrice(6);
        simplex.optimize(arcs, () -> false);
        assertEquals(11, cost(simplex.tree));
    }

    private static NetworkSimplex assignment(int size) {
        long[] ones = new long[size];
        Arrays.fill(ones, 1);
        return new NetworkSimplex(ones, ones, new double[size], new double[size]);
    }

    private static double cost(SpanningTree tree) {
        return IntStream.range(0, tree.root).filter(node -> !tree.isArtificial(node))
                .mapToDouble(node -> tree.cost[node] * (double) tree.flow[node]).sum();
    }

    private static double best(double[] costs, int row, int taken) {
        return IntStream.range(0, SIZE).filter(j -> (taken >> j & 1) == 0)
                .mapToDouble(j -> costs[row * SIZE + j] + best(costs, row + 1, taken | 1 << j)).min().orElse(0);
    }
}
