package dev.greenkhorn.internal.solver.exact;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Each pivot must keep the definition of a strongly feasible basis. Small whole weights make many degenerate. */
class SpanningTreeTest {
    private static final int SOURCES = 9;
    private static final int SINKS = 12;

    @Test
    void anyPivotKeepsAStronglyFeasibleBasis() {
        SplittableRandom random = new SplittableRandom(1);
        for (int trial = 0; trial < 30; trial++) {
            long[] supplies = random.longs(SOURCES, 1, 4).toArray();
            long[] demands = random.longs(SINKS, 1, 3).toArray();
            SpanningTree tree = new SpanningTree(supplies, demands);
            double[] potentials = new double[tree.root + 1];
            for (int step = 0; step < 100; step++) {
                int source = random.nextInt(SOURCES);
                int sink = SOURCES + random.nextInt(SINKS);
                if (tree.parent[source] != sink && tree.parent[sink] != source) {
                    double cost = random.nextInt(20);
                    tree.pivot(source, sink, cost, cost - potentials[source] + potentials[sink], potentials);
                    assertTrue(tree.parent[source] == sink || tree.parent[sink] == source);
                    assertBasis(tree, potentials, LongStream.concat(Arrays.stream(supplies),
                            Arrays.stream(demands).map(demand -> -demand)).toArray());
                    assertPreorder(tree);
                }
            }
        }
    }

    private static void assertBasis(SpanningTree tree, double[] potentials, long[] supplies) {
        long[] sent = new long[tree.root + 1];
        for (int node = 0; node < tree.root; node++) {
            int from = tree.up[node] ? node : tree.parent[node];
            int to = tree.up[node] ? tree.parent[node] : node;
            assertTrue(tree.flow[node] >= (tree.up[node] ? 0 : 1), "an empty arc points to the root");
            assertEquals(tree.cost[node], potentials[from] - potentials[to], 0);
            sent[from] += tree.flow[node];
            sent[to] -= tree.flow[node];
        }
        assertArrayEquals(supplies, Arrays.copyOf(sent, tree.root));
    }

    private static void assertPreorder(SpanningTree tree) {
        Deque<Integer> path = new ArrayDeque<>();
        path.push(tree.root);
        int node = tree.next[tree.root];
        for (int seen = 0; seen < tree.root; seen++) {
            assertTrue(path.contains(tree.parent[node]));
            while (path.element() != tree.parent[node]) {
                path.pop();
            }
            path.push(node);
            node = tree.next[node];
        }
        assertEquals(tree.root, node);
    }
}
