package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Instance;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The dual of ⟨C,π⟩ + η·KL(π‖⊗a) + Σ ρ·KL(r‖a): a lower bound on its optimum, and equal to it there. */
public final class DualObjective {
    private DualObjective() {}

    /** The product of the marginals' totals. The dual holds η times it, whatever the potentials. */
    public static double productOfTotals(Instance instance) {
        return IntStream.range(0, instance.marginals()).mapToDouble(k -> Arrays.stream(instance.weights(k)).sum())
                .reduce(1, (a, b) -> a * b);
    }

    /**
     * The dual without that constant, which at large totals would drown the difference of two values. It is for an
     * engine's potentials and marginals, in the engine's cost, and is −∞ if the plan's mass overflows.
     */
    public static double varying(Instance instance, double[][] potentials, double[][] logRatios, double eta) {
        double mass = 0;
        for (int j = 0; j < logRatios[0].length; j++) {
            mass += Math.exp(instance.logWeights(0)[j] + logRatios[0][j]);
        }
        return varying(instance, potentials, logRatios, eta, mass);
    }

    /** The same, given the plan's mass. The log-ratios then tell only which points have no partner. */
    static double varying(Instance instance, double[][] potentials, double[][] logRatios, double eta, double mass) {
        double total = 0;
        for (int k = 0; k < instance.marginals(); k++) {
            double[] weights = instance.weights(k);
            double slack = instance.slack(k, eta);
            for (int j = 0; !instance.isFree(k) && j < weights.length; j++) {
                double v = logRatios[k][j] == Double.NEGATIVE_INFINITY ? Double.POSITIVE_INFINITY : potentials[k][j];
                total += weights[j] * (slack == 0 ? v : -Math.expm1(-slack * v) / slack);
            }
        }
        return eta * (total - mass);
    }
}
