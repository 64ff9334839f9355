package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;

/**
 * One round of iterative Bregman projections for a barycenter (Benamou et al. 2015), or its debiased form (Janati,
 * Cuturi and Gramfort 2020). Σ w_k·g_k is 0, or log(d/√mass) if debiased.
 */
final class BalancedStep extends BarycenterStep {
    private final boolean debiased;

    BalancedStep(Instance star, double[] coefficients, boolean debiased) {
        super(star, coefficients, debiased);
        this.debiased = debiased;
    }

    @Override
    double round(double[] g, double eta, boolean single) {
        double logWeight = star.logWeights(0)[0];
        double[] logD = new double[size];
        Arrays.fill(logBarycenter, 0);
        for (int k = 0; k < coefficients.length; k++) {
            Iterate iterate = iterates.get(k);
            int at = k * size;
            Arrays.setAll(iterate.potentials[1], j -> g[at + j] - logWeight);
            iterate.eta = eta;
            iterate.single = single;
            engines.get(k).balance(iterate, 0);
            for (int j = 0; j < size; j++) {
                logBarycenter[j] += coefficients[k] * (iterate.logRatios[1][j] + logWeight);
                logD[j] += coefficients[k] * g[at + j];
            }
        }
        double[] shift = new double[size];
        double error = debiased ? debias(logD, eta, shift) : 0;
        double[] barycenter = Arrays.stream(logBarycenter).map(Math::exp).toArray();
        for (int k = 0; k < coefficients.length; k++) {
            double sum = 0;
            for (int j = 0; j < size; j++) {
                double logMass = iterates.get(k).logRatios[1][j] + logWeight;
                double mass = Math.exp(logMass);
                sum += Math.abs(mass - barycenter[j]);
                masses[k * size + j] = coefficients[k] * (mass + barycenter[j]) / star.mass();
                image[k * size + j] = g[k * size + j] + logBarycenter[j] - logMass + (debiased ? shift[j] : -logD[j]);
            }
            error = Math.max(error, sum);
        }
        return withEngineBound(error / star.mass());
    }

    /** The support's plan with itself, d·K·d, must have the barycenter as its marginal too. Writes log d's move. */
    private double debias(double[] logD, double eta, double[] shift) {
        double logWeight = star.logWeights(0)[0];
        Iterate self = iterates.get(coefficients.length);
        self.eta = eta;
        // The mass is kept out of the vector, which ε-scaling multiplies at each stage.
        double offset = Math.log(star.mass()) / 2 - logWeight;
        Arrays.setAll(self.potentials[0], j -> logD[j] + offset);
        System.arraycopy(self.potentials[0], 0, self.potentials[1], 0, size);
        engines.get(coefficients.length).recompute(self, 0, Tuples.range(size), size);
        double error = 0;
        for (int j = 0; j < size; j++) {
            double logMass = self.logRatios[0][j] + logWeight;
            error += Math.abs(Math.exp(logMass) - Math.exp(logBarycenter[j]));
            shift[j] = (logBarycenter[j] - logMass) / 2;
        }
        return error;
    }

    @Override
    double mass() {
        return star.mass();
    }
}
