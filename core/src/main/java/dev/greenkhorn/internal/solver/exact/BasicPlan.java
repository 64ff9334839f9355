package dev.greenkhorn.internal.solver.exact;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.plan.SparseEntries;

/** Reads a plan off the basis of a simplex, in the weights' own units. */
final class BasicPlan {
    private final Cost cost;
    private final double[][] weights;
    private final FlowUnits units;
    private final NetworkSimplex simplex;
    private final SparseEntries.Builder entries = new SparseEntries.Builder();
    private final boolean[][] served;
    private double gap;

    /** Takes the flows of the basis. */
    BasicPlan(Cost cost, double[][] weights, FlowUnits units, NetworkSimplex simplex) {
        this.cost = cost;
        this.weights = weights;
        this.units = units;
        this.simplex = simplex;
        served = new boolean[][] {new boolean[weights[0].length], new boolean[weights[1].length]};
        SpanningTree tree = simplex.tree;
        for (int node = 0; node < tree.root; node++) {
            if (!tree.isArtificial(node)) {
                int i = tree.row(node);
                int j = tree.column(node);
                double reduced = simplex.potentials.reducedAtMost(i, j, tree.cost[node]);
                gap += add(i, j, tree.flow[node]) * Math.abs(reduced);
            }
        }
    }

    /** Adds a flow, unless it is dust, and returns its mass. */
    private double add(int i, int j, long flow) {
        double mass = units.entry(flow, i, j);
        if (mass == 0) {
            return 0;
        }
        entries.add(i, j, mass);
        served[0][i] = true;
        served[1][j] = true;
        return mass;
    }

    /** The rounding that the potentials leave in Σ π·(C − f − g), which would otherwise be 0. */
    double gap() {
        return gap;
    }

    /**
     * Completes an optimal plan. A point whose whole weight is lost in the rounding of the others may have no flow. It
     * goes to its best partner, and gets the potential that makes this pair tight.
     */
    SparseEntries withLightPoints(double[][] potentials) {
        for (int k = 0; k < 2; k++) {
            CostLine line = new CostLine(cost, 1 - k);
            for (int i = 0; i < weights[k].length; i++) {
                if (served[k][i] || units.side(k)[i] > units.dust()) {
                    continue;
                }
                int best = line.of(i).cheapest(potentials[1 - k]);
                if (best >= 0) {
                    int partner = line.point(best);
                    entries.add(k == 0 ? i : partner, k == 0 ? partner : i, weights[k][i]);
                    potentials[k][i] = line.cost(best) - potentials[1 - k][partner];
                    served[1 - k][partner] = true;
                }
            }
        }
        return entries.build();
    }

    /** Completes an unfinished plan by the north-west corner rule. What would take a forbidden pair is left out. */
    SparseEntries withUnsentMass() {
        SpanningTree tree = simplex.tree;
        long[] left = new long[tree.root];
        for (int node = 0; node < tree.root; node++) {
            left[node] = tree.isArtificial(node) ? tree.flow[node] : 0;
        }
        int source = 0;
        int sink = tree.sources;
        while (source < tree.sources && sink < tree.root) {
            long flow = Math.min(left[source], left[sink]);
            if (flow > 0 && Double.isFinite(cost.at(new int[] {source, sink - tree.sources}))) {
                add(source, sink - tree.sources, flow);
            }
            left[source] -= flow;
            left[sink] -= flow;
            source += left[source] == 0 ? 1 : 0;
            sink += left[sink] == 0 ? 1 : 0;
        }
        return entries.build();
    }
}
