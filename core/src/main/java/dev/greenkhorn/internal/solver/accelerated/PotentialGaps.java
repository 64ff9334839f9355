package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.solver.TransportState;
import dev.greenkhorn.internal.solver.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Brings back potentials that have run off, between two fixed marginals. If forbidden pairs leave a shortfall, however
 * slight, the dual has no maximum, and a group of potentials drifts away from the rest. Each later stage of ε-scaling
 * magnifies the gap, until no digits are left. But once a gap is wider than the costs' range, no row gives mass to the
 * columns on both sides of it, so it can be narrowed without changing the plan.
 */
final class PotentialGaps {
    /** A narrowed gap still exceeds the range by this many η, so that the entries across it are lost in rounding. */
    private static final double MARGIN = 50;

    private PotentialGaps() {}

    /** Narrows the gaps in the marginal that is not the pivot. The pivot must then be projected. */
    static void narrow(TransportState state) {
        Instance instance = state.instance();
        if (instance.marginals() != 2 || !instance.isBalanced() || !instance.cost().mayForbid()) {
            return;
        }
        int k = 1 - instance.pivot();
        double[] potentials = state.iterate().potentials[k];
        double[] logWeights = instance.logWeights(k);
        double[] sorted = potentials.clone();
        int[] order = IntStream.range(0, sorted.length).boxed().sorted(Comparator.comparingDouble(j -> sorted[j]))
                .mapToInt(j -> j).toArray();
        Arrays.sort(sorted);
        double widest = range(instance) / state.iterate().eta + MARGIN
                + Math.log(instance.mass()) - Arrays.stream(logWeights).min().orElseThrow();
        state.worked(1);
        double excess = 0;
        for (int p = 1; p < order.length; p++) {
            excess += Math.max(0, sorted[p] - sorted[p - 1] - widest);
            potentials[order[p]] -= excess;
        }
        double mean = excess > 0 ? Vectors.dot(instance.weights(k), potentials) / instance.mass() : 0;
        Arrays.setAll(potentials, j -> potentials[j] - mean);
    }

    /** The largest finite cost less the least. */
    private static double range(Instance instance) {
        CostLine line = new CostLine(instance.cost(), 1);
        double least = Double.POSITIVE_INFINITY;
        double largest = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < instance.shape()[0]; i++) {
            line.of(i);
            for (int e = 0; e < line.size(); e++) {
                double cost = line.cost(e);
                least = Math.min(least, cost);
                largest = cost < Double.POSITIVE_INFINITY ? Math.max(largest, cost) : largest;
            }
        }
        return largest - least;
    }
}
