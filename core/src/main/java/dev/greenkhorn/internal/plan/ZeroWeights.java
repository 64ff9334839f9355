package dev.greenkhorn.internal.plan;

import dev.greenkhorn.Potentials;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.QueryWork;
import java.util.stream.IntStream;

/** Gives the points of zero weight, which engines never see, the potential that a vanishing weight would have. */
public final class ZeroWeights {
    private ZeroWeights() {}

    /** The user's potentials at all points, from an engine's on the support. */
    public static Potentials extend(PreparedProblem prepared, QueryWork work, double[][] potentials, int threads) {
        return Potentials.of(prepared.eta(), IntStream.range(0, potentials.length)
                .mapToObj(k -> extend(prepared, work, potentials, k, threads)).toArray(double[][]::new));
    }

    /** Those of marginal k. */
    static double[] extend(PreparedProblem prepared, QueryWork work, double[][] potentials, int k, int threads) {
        double[] all = new double[prepared.fullCost().shape()[k]];
        int[] support = prepared.support()[k];
        for (int j = 0; j < support.length; j++) {
            all[support[j]] = prepared.potential(potentials, k, j);
        }
        if (support.length < all.length && !prepared.instance().isFree(k)) {
            fill(prepared, work, potentials, k, all, threads);
        }
        return all;
    }

    /** v = −log Σ exp(−C/η + ⊕v) ⊗a, summed over the other marginals, and damped if the marginal is not fixed. */
    private static void fill(PreparedProblem prepared, QueryWork work, double[][] potentials, int k, double[] into,
            int threads) {
        int[] missing = IntStream.range(0, into.length).filter(j -> prepared.places()[k][j] < 0).toArray();
        int[][] points = prepared.support().clone();
        points[k] = missing;
        Cost cost = prepared.fullCost().restrictedTo(points);
        double damping = 1 / (1 + prepared.instance().slack(k, prepared.eta()));
        for (int[] part : work.parts(cost, k)) {
            Instance instance = QueryWork.replacing(work.instance(), QueryWork.restricted(cost, k, part), k);
            Iterate iterate = new Iterate(instance.shape(), prepared.eta());
            for (int l = 0; l < points.length; l++) {
                for (int j = 0; l != k && j < points[l].length; j++) {
                    iterate.potentials[l][j] = prepared.potential(potentials, l, j);
                }
            }
            try (Engine engine = Engines.onCpu(instance, threads)) {
                engine.recompute(iterate, k, Tuples.range(part.length), part.length);
            }
            for (int p = 0; p < part.length; p++) {
                double logMass = iterate.logRatios[k][p];
                into[missing[part[p]]] = logMass == Double.NEGATIVE_INFINITY ? 0 : -damping * logMass;
            }
        }
    }
}
