package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;

/**
 * One round of the scaling algorithm for an unbalanced barycenter (Chizat, Peyré, Schmitzer and Vialard 2018), in the
 * log domain. With the slack s = η/ρ, plan k's marginal on the support is drawn to q·exp(−s·g_k), and at each point
 * Σ w_k·exp(−s·g_k) = 1.
 */
final class UnbalancedStep extends BarycenterStep {
    /** A smaller difference of log masses is rounding, which a division by a tiny slack must not magnify. */
    private static final double LEAST_GAP = 1e-12;

    private final double rho;
    private final double typicalCost;
    private double logMass;

    /** Every measure of the star has the same penalty ρ. */
    UnbalancedStep(Instance star, double[] coefficients) {
        super(star, coefficients, false);
        rho = star.penalty(1);
        typicalCost = CostScale.of(star.part(0, 1).cost());
    }

    @Override
    double round(double[] vector, double eta, boolean single) {
        double slack = eta / rho;
        double damping = 1 / (1 + slack);
        double[] g = vector.clone();
        constrain(g, slack);
        int count = coefficients.length;
        double[][] logMarginals = new double[count][];
        Arrays.setAll(logMarginals, k -> fit(k, g, eta, damping, single));
        double[] kernelSums = new double[count];
        for (int j = 0; j < size; j++) {
            for (int k = 0; k < count; k++) {
                kernelSums[k] = logMarginals[k][j] - g[k * size + j];
            }
            logBarycenter[j] = logPowerMean(kernelSums, slack * damping);
            for (int k = 0; k < count; k++) {
                image[k * size + j] = damping * (logBarycenter[j] - kernelSums[k]);
            }
        }
        logMass = logTotal(logBarycenter);
        double error = 0;
        for (int k = 0; k < count; k++) {
            double sum = 0;
            for (int j = 0; j < size; j++) {
                // The barycenter's own mass is the unit, since it may be far below that of the measures.
                double mass = Math.exp(Math.min(logMarginals[k][j] - logMass, Iterate.SCORE_CEILING));
                double target = Math.exp(logBarycenter[j] - slack * g[k * size + j] - logMass);
                sum += Math.abs(mass - target);
                masses[k * size + j] = coefficients[k] * (mass + target);
            }
            error = Math.max(error, sum);
        }
        translate(logMarginals, slack);
        return withEngineBound(error);
    }

    @Override
    double mass() {
        return Math.exp(logMass);
    }

    /** Draws plan k to its measure, and returns the logarithm of its marginal on the support. */
    private double[] fit(int k, double[] g, double eta, double damping, boolean single) {
        Iterate iterate = iterates.get(k);
        double logWeight = star.logWeights(0)[0];
        double[] logWeights = star.logWeights(k + 1);
        double[] own = iterate.potentials[0];
        Arrays.setAll(iterate.potentials[1], j -> g[k * size + j] - logWeight);
        iterate.eta = eta;
        iterate.single = single;
        engines.get(k).recompute(iterate, 0, Tuples.range(own.length), own.length);
        // The entropy is the plan's own, so the weights are damped along with the potentials.
        Arrays.setAll(own, i -> damping * (own[i] + logWeights[i] - iterate.logRatios[0][i]) - logWeights[i]);
        engines.get(k).recompute(iterate, 1, Tuples.range(size), size);
        return Arrays.stream(iterate.logRatios[1]).map(x -> x + logWeight).toArray();
    }

    /**
     * Adds a constant to each g_k of the image, so that the plan's mass is the one that both of its penalties ask for.
     * Plain rounds need about ρ/η steps for that. The constant is exact if ρ is far above the costs, and is damped
     * where it is not, since it then moves the barycenter too.
     */
    private void translate(double[][] logMarginals, double slack) {
        double[] gaps = new double[coefficients.length];
        double[] target = new double[size];
        for (int k = 0; k < gaps.length; k++) {
            int at = k * size;
            Arrays.setAll(target, j -> logBarycenter[j] - slack * image[at + j]);
            gaps[k] = logTotal(target) - logTotal(logMarginals[k]);
        }
        for (int e = 0; e < image.length; e++) {
            double gap = gaps[e / size] - gaps[0];
            image[e] += Math.abs(gap) < LEAST_GAP ? 0 : gap / slack / (2 + typicalCost / rho);
        }
        constrain(image, slack);
    }

    /** Adds to every g_k the one function that makes Σ w_k·exp(−s·g_k) = 1. */
    private void constrain(double[] g, double slack) {
        double[] negated = new double[coefficients.length];
        for (int j = 0; j < size; j++) {
            for (int k = 0; k < negated.length; k++) {
                negated[k] = -g[k * size + j];
            }
            double shift = logPowerMean(negated, slack);
            for (int k = 0; k < negated.length; k++) {
                g[k * size + j] += shift;
            }
        }
    }

    /** log(Σ w_k·exp(p·x_k))/p, which keeps its digits as the power p tends to 0. */
    private double logPowerMean(double[] x, double power) {
        int top = 0;
        for (int k = 1; k < x.length; k++) {
            top = x[k] > x[top] ? k : top;
        }
        double sum = 0;
        for (int k = 0; k < x.length; k++) {
            sum += coefficients[k] * Math.expm1(power * (x[k] - x[top]));
        }
        // The largest term alone bounds the sum, should rounding lose a tiny coefficient.
        return x[top] + (sum > coefficients[top] - 1 ? Math.log1p(sum) : Math.log(coefficients[top])) / power;
    }

    private static double logTotal(double[] logs) {
        double largest = Arrays.stream(logs).max().orElseThrow();
        return largest + Math.log(Arrays.stream(logs).map(x -> Math.exp(x - largest)).sum());
    }
}
