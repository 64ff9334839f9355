package dev.greenkhorn.internal.solver.exact;

import dev.greenkhorn.internal.geometry.EntryList;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/**
 * The primal network simplex for a transportation problem, with block search for the entering arc (Grigoriadis, 1986).
 * The basis does not refer to the list of arcs, so each call may bring another list and continue from the last basis.
 *
 * <p>There is no "big M". Unmet demand has a price that starts at a guess of the potentials, and the caller raises it
 * until the demand is met. So the potentials stay as small as the costs that the mass really takes.
 */
final class NetworkSimplex {
    /** A reduced cost within this share of a typical cost in the plan is a tie: the costs themselves are rounded. */
    private static final double TIE = 0x1p-46;
    /** The running potentials are trusted to this share of the largest shift since they were last computed afresh. */
    private static final double DRIFT = 0x1p-36;
    private static final int PIVOTS_BETWEEN_CHECKS = 64;
    private static final int SHORTEST_BLOCK = 16;
    /** With hubs a pivot is short, so a long search does not repay. Partial transport on sparse costs chose this. */
    private static final int LONGEST_BLOCK_WITH_HUBS = 256;

    final SpanningTree tree;
    final TreePotentials potentials;
    /** How far each potential has moved since the last update of {@link #potentials}, relative to its hub. */
    private final double[] shifts;
    private double tie;
    private long pivots;

    /** Starts with nothing sent, at the potentials f of the sources and g of the sinks. */
    NetworkSimplex(long[] supplies, long[] demands, double[] f, double[] g) {
        tree = new SpanningTree(supplies, demands);
        potentials = new TreePotentials(tree);
        shifts = new double[tree.root + 1];
        System.arraycopy(f, 0, tree.cost, 0, f.length);
        for (int j = 0; j < g.length; j++) {
            tree.cost[f.length + j] = tree.up[f.length + j] ? -g[j] : g[j];
        }
        potentials.update();
    }

    /**
     * A start that needs no search: each point whose least reduced cost is with a hub sends it its whole weight, while
     * the hub has room. Nothing must have been sent yet.
     */
    void fillHubs(EntryList arcs) {
        double[] least = new double[tree.root];
        double[] costs = new double[tree.root];
        int[] partners = new int[tree.root];
        Arrays.fill(least, Double.POSITIVE_INFINITY);
        Arrays.fill(partners, -1);
        for (int source = 0; source < arcs.rows(); source++) {
            for (int e = arcs.starts()[source]; e < arcs.starts()[source + 1]; e++) {
                int sink = tree.sources + arcs.columns()[e];
                int node = tree.hubs.isHub(source) ? sink : source;
                double reduced = potentials.reduced(source, arcs.columns()[e], arcs.costs()[e]);
                if (reduced < least[node]) {
                    least[node] = reduced;
                    costs[node] = arcs.costs()[e];
                    partners[node] = source + sink - node;
                }
            }
        }
        for (int node = 0; node < tree.root; node++) {
            int hub = partners[node];
            if (hub >= 0 && tree.hubs.isHub(hub) && !tree.hubs.isHub(node) && tree.flow[node] < tree.flow[hub]) {
                tree.pivot(Math.min(node, hub), Math.max(node, hub), costs[node], least[node], shifts);
            }
        }
        potentials.update();
    }

    /** Pivots until no listed arc has a reduced cost below −{@link #tie()}. Returns false if it was stopped first. */
    boolean optimize(EntryList arcs, BooleanSupplier stopped) {
        int block = Math.max(SHORTEST_BLOCK, (int) Math.sqrt(arcs.size()));
        BlockSearch search =
                new BlockSearch(arcs, tree, tree.hubs.any() ? Math.min(block, LONGEST_BLOCK_WITH_HUBS) : block);
        long before;
        boolean finished;
        do {
            before = pivots;
            tie = TIE * typicalCost();
            search.price(potentials);
            finished = pivotAll(search, stopped);
            potentials.update();
        } while (finished && pivots > before);
        return finished;
    }

    private boolean pivotAll(BlockSearch search, BooleanSupplier stopped) {
        tree.hubs.clear(shifts);
        double threshold = tie;
        for (int arc = search.entering(shifts, -threshold); arc >= 0; arc = search.entering(shifts, -threshold)) {
            int source = search.sources[arc];
            int sink = search.sinks[arc];
            double cost = search.costs[arc];
            double reduced = potentials.reduced(source, sink - tree.sources, cost)
                    - tree.hubs.potential(source, shifts) + tree.hubs.potential(sink, shifts);
            tree.pivot(source, sink, cost, reduced, shifts);
            threshold = Math.max(threshold, -DRIFT * reduced);
            if (++pivots % PIVOTS_BETWEEN_CHECKS == 0 && stopped.getAsBoolean()) {
                return false;
            }
        }
        return true;
    }

    /** The size of a reduced cost that counts as 0. */
    double tie() {
        return tie;
    }

    /** The mean size of the costs that the flow takes, or their median if that is less, as it is beside a stand-in. */
    private double typicalCost() {
        double[] sizes = new double[tree.root];
        int count = 0;
        double total = 0;
        double sent = 0;
        for (int node = 0; node < tree.root; node++) {
            if (!tree.isArtificial(node) && tree.flow[node] > 0) {
                sizes[count] = Math.abs(tree.cost[node]);
                total += sizes[count] * tree.flow[node];
                sent += (double) tree.flow[node];
                count += sizes[count] > 0 ? 1 : 0;
            }
        }
        return count == 0 ? 0 : Math.min(total / sent, Magnitudes.quantile(sizes, count, 0.5));
    }

    /** The demand that has not been met. */
    long unmet() {
        long unmet = 0;
        for (int node = tree.sources; node < tree.root; node++) {
            unmet += tree.isArtificial(node) ? tree.flow[node] : 0;
        }
        return unmet;
    }

    /** For each node, whether it hangs from a sink whose demand has not been met. */
    boolean[] undersupplied() {
        boolean[] lacking = new boolean[tree.root + 1];
        for (int node : tree.downwards()) {
            lacking[node] = tree.isArtificial(node) ? !tree.up[node] : lacking[tree.parent[node]];
        }
        return lacking;
    }

    /** Raises the price of unmet demand, which lowers the reduced cost of each arc into an undersupplied node. */
    void raisePrice(double amount) {
        for (int node = tree.sources; node < tree.root; node++) {
            tree.cost[node] += tree.isArtificial(node) && !tree.up[node] ? amount : 0;
        }
        potentials.update();
    }

    /** Takes what has not been sent or met out of the supplies and demands. The potentials stay as they are. */
    void dropUnmet() {
        for (int node = 0; node < tree.root; node++) {
            if (tree.isArtificial(node)) {
                tree.cost[node] = tree.up[node] ? tree.cost[node] : -tree.cost[node];
                tree.up[node] = true;
                tree.flow[node] = 0;
            }
        }
    }
}
