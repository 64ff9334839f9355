package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One round of iterative Bregman projections for a barycenter (Benamou et al. 2015), or its debiased form (Janati,
 * Cuturi and Gramfort 2020). Each measure has a plan with the support, whose side of it is exp(g_k). The vector of a
 * round holds every g_k, and Σ w_k·g_k is 0, or log(d/√mass) if debiased.
 */
final class BarycenterStep implements AutoCloseable {
    /** The round's image of its vector, and the mass at each entry of it. */
    final double[] image;
    final double[] masses;
    /** The barycenter that the round found. */
    final double[] logBarycenter;

    private final Instance star;
    private final double[] coefficients;
    private final boolean debiased;
    private final int size;
    /** One for each measure, and then the support's with itself. */
    private final List<Engine> engines = new ArrayList<>();
    private final List<Iterate> iterates = new ArrayList<>();

    /** The star's centre, marginal 0, is the support, with equal weights. */
    BarycenterStep(Instance star, double[] coefficients, boolean debiased) {
        this.star = star;
        this.coefficients = coefficients;
        this.debiased = debiased;
        size = star.shape()[0];
        image = new double[Math.multiplyExact(coefficients.length, size)];
        masses = new double[image.length];
        logBarycenter = new double[size];
    }

    void open(Function<Instance, Engine> opener) {
        int count = coefficients.length + (debiased ? 1 : 0);
        for (int k = 0; k < count; k++) {
            Instance pair = star.pair(k < coefficients.length ? k + 1 : 1, 0, count);
            if (k == coefficients.length) {
                double[][] support = star.points().coordinates(0);
                pair = pair.over(pair.points().over(new double[][][] {support, support}),
                        new double[][] {star.weights(0), star.weights(0)});
            }
            engines.add(opener.apply(pair));
            iterates.add(new Iterate(pair.shape(), 1));
        }
    }

    String name() {
        return engines.stream().map(Engine::name).distinct().collect(Collectors.joining(" and "));
    }

    /** Projects each plan onto its measure, and returns how far their other marginals are from the barycenter. */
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
        // A marginal and the barycenter may each be off by an engine's bound.
        double bound = 2 * engines.stream().mapToDouble(Engine::errorBound).max().orElseThrow();
        return bound == 0 ? error / star.mass() : error / star.mass() * (1 + bound) + bound;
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

    /** Σ w_k·⟨C,π_k⟩ of the last round. */
    double cost() {
        return IntStream.range(0, coefficients.length)
                .mapToDouble(k -> coefficients[k] * engines.get(k).evaluate(iterates.get(k))).sum();
    }

    @Override
    public void close() {
        engines.forEach(Engine::close);
    }
}
