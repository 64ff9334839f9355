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
    private static final int SIDE = 300;
    private static final int HUBS = 3;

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

    @Test
    void anyPivotKeepsThePotentialsOfThePieces() {
        SplittableRandom random = new SplittableRandom(1);
        for (int trial = 0; trial < 10; trial++) {
            long[] supplies = weightsWithHubs(random);
            long[] demands = weightsWithHubs(random);
            SpanningTree tree = new SpanningTree(supplies, demands);
            assertEquals(1 + 2 * HUBS, tree.hubs.nodes.length);
            double[] relative = new double[tree.root + 1];
            double[] potentials = new double[tree.root + 1];
            for (int step = 0; step < 2000; step++) {
                int source = random.nextInt(random.nextBoolean() ? HUBS : SIDE);
                int sink = SIDE + random.nextInt(random.nextBoolean() ? HUBS : SIDE);
                if (tree.parent[source] != sink && tree.parent[sink] != source) {
                    double cost = random.nextInt(20);
                    tree.pivot(source, sink, cost, cost - potentials[source] + potentials[sink], relative);
                    Arrays.setAll(potentials, node -> tree.hubs.potential(node, relative));
                    assertBasis(tree, potentials, LongStream.concat(Arrays.stream(supplies),
                            Arrays.stream(demands).map(demand -> -demand)).toArray());
                    assertParentsComeFirst(tree);
                }
            }
        }
    }

    private static long[] weightsWithHubs(SplittableRandom random) {
        return LongStream.concat(random.longs(HUBS, 150, 160), random.longs(SIDE - HUBS, 1, 4)).toArray();
    }

    private static void assertParentsComeFirst(SpanningTree tree) {
        boolean[] seen = new boolean[tree.root + 1];
        seen[tree.root] = true;
        for (int node : tree.downwards()) {
            assertTrue(seen[tree.parent[node]] && !seen[node]);
            seen[node] = true;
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
