package dev.greenkhorn.internal.plan;

import dev.greenkhorn.Problem;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.QueryWork;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Derivatives of {@code Solution.klObjective()}. At the optimum the plan's own change adds nothing to them. */
public final class Gradients {
    private final PreparedProblem prepared;
    private final QueryWork work;
    private final double[][] enginePotentials;
    private final double[][] logRatios;
    private final int threads;

    /** Takes the potentials, and log(r/a) of the plan's marginals r, in an engine's indices and units. */
    public Gradients(PreparedProblem prepared, QueryWork work, double[][] enginePotentials, double[][] logRatios,
            int threads) {
        this.threads = threads;
        this.work = work;
        this.prepared = prepared;
        this.enginePotentials = enginePotentials;
        this.logRatios = logRatios;
    }

    /** As {@code Solution.weightGradient}. */
    public double[] weights(int k) {
        Problem problem = prepared.problem();
        Instance instance = prepared.instance();
        double others = !hasFreeTotal(problem, k) ? 0 : IntStream.range(0, instance.marginals()).filter(l -> l != k)
                .mapToDouble(l -> Arrays.stream(instance.weights(l)).sum()).reduce(prepared.eta(), (a, b) -> a * b);
        return Arrays.stream(constrained(problem, k, rawWeights(k))).map(g -> g + others).toArray();
    }

    /**
     * The gradient in the weights as they were solved, before any constraint on their total. It leaves out η times the
     * product of the other totals, which is the same at every point and may dwarf the rest.
     */
    public double[] rawWeights(int k) {
        Instance instance = prepared.instance();
        Job.WEIGHT_GRADIENT.check(prepared.problem(), k);
        double eta = prepared.eta();
        double slack = instance.slack(k, eta);
        double[] potentials = ZeroWeights.extend(prepared, work, enginePotentials, k, threads);
        for (int j = 0; j < potentials.length; j++) {
            int place = prepared.places()[k][j];
            boolean alone = place >= 0 && logRatios[k][place] == Double.NEGATIVE_INFINITY;
            double change = alone ? -1 : Math.expm1(-slack * potentials[j]);
            potentials[j] = eta * ((slack == 0 ? potentials[j] : -change / slack) - change - 1);
        }
        return potentials;
    }

    private static boolean hasFreeTotal(Problem problem, int k) {
        boolean tied = problem.penalty(k) == Double.POSITIVE_INFINITY && IntStream.range(0, problem.marginals().size())
                .anyMatch(l -> l != k && problem.penalty(l) == Double.POSITIVE_INFINITY);
        return !tied && !problem.isNormalized();
    }

    /** Centres a gradient if the total of the weights cannot change, or if the problem scales that total to 1. */
    public static double[] constrained(Problem problem, int k, double[] gradient) {
        if (hasFreeTotal(problem, k)) {
            return gradient;
        }
        double[] weights = problem.marginals().get(k).weights();
        double total = Arrays.stream(weights).sum();
        double mean = IntStream.range(0, weights.length).mapToDouble(j -> weights[j] / total * gradient[j]).sum();
        return Arrays.stream(gradient).map(g -> (g - mean) / (problem.isNormalized() ? total : 1)).toArray();
    }

    /** Σ π·∂C/∂x at each point of marginal k, with each term weighted if the slices are. */
    public double[][] points(int k, Conditionals slices) {
        Job.POINT_GRADIENT.check(prepared.problem());
        PairCosts cost = prepared.geometry().plain().fromPoints().orElseThrow();
        double[][] sums = new double[cost.shape()[k]][cost.dimension()];
        for (int l = 0; l < cost.shape().length; l++) {
            if (cost.weight(k, l) != 0) {
                double[][] means = cost.squaredDistances().isPresent() ? slopesOfSquares(cost, k, l, slices)
                        : slices.slopes(cost, k, l);
                for (int i = 0; i < sums.length; i++) {
                    for (int d = 0; d < means[i].length; d++) {
                        sums[i][d] += means[i][d];
                    }
                }
            }
        }
        double[][] points = prepared.problem().marginals().get(k).points();
        double[][] gradient = new double[points.length][points[0].length];
        for (int i = 0; i < sums.length; i++) {
            int at = prepared.support()[k][i];
            double mass = Math.exp(prepared.instance().logWeights(k)[i] + logRatios[k][i]);
            gradient[at] = Arrays.stream(cost.groundCost().pullBack(points[at], sums[i]))
                    .map(slope -> mass * slope).toArray();
        }
        return gradient;
    }

    /** The slope is linear in the partner, so its mean is enough, and every engine and structure can give that. */
    private double[][] slopesOfSquares(PairCosts cost, int k, int l, Conditionals slices) {
        double[] origins = Arrays.stream(cost.coordinates(l)).mapToDouble(MeansByPasses::origin).toArray();
        double[][] partners = new double[origins.length + (slices.isWeighted() ? 1 : 0)][];
        Arrays.setAll(partners, d -> d == origins.length ? DoubleStream.generate(() ->
                1).limit(cost.shape()[l]).toArray()
                : Arrays.stream(cost.coordinates(l)[d]).map(y -> y - origins[d]).toArray());
        double[][] means = slices.means(prepared.instance().cost(), k, l, partners);
        for (int i = 0; i < means.length; i++) {
            double total = means[i].length > origins.length ? means[i][origins.length] : 1;
            means[i] = Arrays.copyOf(means[i], Math.min(means[i].length, origins.length));
            for (int d = 0; d < means[i].length; d++) {
                means[i][d] = 2 * cost.weight(k, l) * (total * (cost.coordinates(k)[d][i] - origins[d]) - means[i][d]);
            }
        }
        return means;
    }
}
