package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One round of a fixed-point iteration for a barycenter on a fixed support. Each measure has a plan with the support,
 * whose side of it is exp(g_k). The vector of a round holds every g_k.
 */
abstract sealed class BarycenterStep implements AutoCloseable permits BalancedStep, UnbalancedStep {
    /** The round's image of its vector, and the mass at each entry of it. */
    final double[] image;
    final double[] masses;
    /** The barycenter that the round found. */
    final double[] logBarycenter;

    final Instance star;
    final double[] coefficients;
    final int size;
    /** One for each measure, and then perhaps the support's with itself. */
    final List<Engine> engines = new ArrayList<>();
    final List<Iterate> iterates = new ArrayList<>();

    private final boolean selfPlan;

    /** The star's centre, marginal 0, is the support, with equal weights. */
    BarycenterStep(Instance star, double[] coefficients, boolean selfPlan) {
        this.star = star;
        this.coefficients = coefficients;
        this.selfPlan = selfPlan;
        size = star.shape()[0];
        image = new double[Math.multiplyExact(coefficients.length, size)];
        masses = new double[image.length];
        logBarycenter = new double[size];
    }

    void open(Function<Instance, Engine> opener) {
        int count = coefficients.length + (selfPlan ? 1 : 0);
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

    /** Fits each plan to its measure, and returns how far their other marginals are from their targets. */
    abstract double round(double[] g, double eta, boolean single);

    /** The total of the last round's barycenter. */
    abstract double mass();

    /** A relative error, raised because a marginal and the barycenter may each be off by an engine's bound. */
    double withEngineBound(double error) {
        double bound = 2 * engines.stream().mapToDouble(Engine::errorBound).max().orElseThrow();
        return error * (1 + bound) + bound;
    }

    /** The plans of the last round. */
    SupportPlans plans() {
        List<Iterate> own = iterates.subList(0, coefficients.length);
        return new SupportPlans(own.stream().map(iterate -> iterate.potentials[0]).toArray(double[][]::new),
                own.stream().map(iterate -> iterate.logRatios[1]).toArray(double[][]::new));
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
