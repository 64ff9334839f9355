package dev.greenkhorn.internal.plan;

import dev.greenkhorn.Potentials;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.stream.IntStream;

/** Gives the points of zero weight, which engines never see, the potential that a vanishing weight would have. */
public final class ZeroWeights {
    private ZeroWeights() {}

    /** The user's potentials at all points, from an engine's on the support. */
    public static Potentials extend(PreparedProblem prepared, double[][] potentials) {
        double[][] all = Tuples.zeros(prepared.fullCost().shape());
        for (int k = 0; k < all.length; k++) {
            int[] support = prepared.support()[k];
            for (int j = 0; j < support.length; j++) {
                all[k][support[j]] = prepared.potential(potentials, k, j);
            }
            if (support.length < all[k].length && !prepared.instance().isFree(k)) {
                fill(prepared, potentials, k, all[k]);
            }
        }
        return Potentials.of(prepared.eta(), all);
    }

    /** v = −log Σ exp(−C/η + ⊕v) ⊗a, summed over the other marginals, and damped if the marginal is not fixed. */
    private static void fill(PreparedProblem prepared, double[][] potentials, int k, double[] into) {
        int[] missing = IntStream.range(0, into.length).filter(j -> prepared.places()[k][j] < 0).toArray();
        int[][] points = prepared.support().clone();
        points[k] = missing;
        Cost cost = prepared.fullCost().restrictedTo(points);
        double[][] weights = Tuples.zeros(cost.shape());
        Iterate iterate = new Iterate(cost.shape(), prepared.eta());
        for (int l = 0; l < points.length; l++) {
            for (int j = 0; j < points[l].length; j++) {
                weights[l][j] = l == k ? 1.0 / missing.length : prepared.instance().weights(l)[j];
                iterate.potentials[l][j] = l == k ? 0 : prepared.potential(potentials, l, j);
            }
        }
        try (Engine engine = Engines.onCpu(new Instance(cost, weights))) {
            engine.recompute(iterate, k, Tuples.range(missing.length), missing.length);
        }
        double damping = 1 / (1 + prepared.instance().slack(k, prepared.eta()));
        for (int p = 0; p < missing.length; p++) {
            double logMass = iterate.logRatios[k][p];
            into[missing[p]] = logMass == Double.NEGATIVE_INFINITY ? 0 : -damping * logMass;
        }
    }
}
