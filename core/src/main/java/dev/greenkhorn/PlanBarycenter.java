package dev.greenkhorn;

import dev.greenkhorn.internal.engine.LatentChoice;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.latent.CentredClouds;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import dev.greenkhorn.internal.plan.LatentCentres;
import dev.greenkhorn.internal.problem.BarycenterGrid;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The Wasserstein barycenter of a plan's marginals. Immutable.
 *
 * <p>It is the distribution of Σ w_k·x_k over the plan's tuples. At η = 0 that is exactly a measure q that minimises
 * Σ w_k·W₂²(a_k, q) (Agueh and Carlier, 2011), and it has fewer points than the marginals together. At a positive η it
 * is blurred by a Gaussian of width {@link #blur()}, and given as weights on a regular grid. Unlike a
 * {@link Barycenter}, it needs no support to be chosen.
 */
public final class PlanBarycenter {
    private final double[][] points;
    private final double[] weights;
    private final double[] coefficients;
    private final double blur;
    private final double spacing;

    PlanBarycenter(PreparedProblem prepared, double[][] potentials, int threads) {
        LatentChoice choice = BarycenterGrid.of(prepared, "Plan.barycenter");
        LatentGrid grid = choice.grid();
        double[] masses = Arrays.stream(LatentCentres.logMasses(prepared.instance(), choice, potentials, threads))
                .map(Math::exp).toArray();
        double negligible = Math.ulp(1.0) * Arrays.stream(masses).max().orElseThrow() / masses.length;
        int[] nodes = IntStream.range(0, masses.length).filter(node -> masses[node] >= negligible).toArray();
        weights = Arrays.stream(nodes).mapToDouble(node -> masses[node]).toArray();
        CentredClouds clouds = grid.clouds();
        PairCosts unmoved = prepared.geometry().plain().fromPoints().orElseThrow();
        points = new double[nodes.length][clouds.dimension()];
        for (int d = 0; d < clouds.dimension(); d++) {
            double[] coordinates = grid.coordinates(d);
            double origin = clouds.origin(unmoved, d);
            for (int p = 0; p < nodes.length; p++) {
                points[p][d] = origin + coordinates[nodes[p]];
            }
        }
        coefficients = IntStream.range(0, potentials.length).mapToDouble(k -> clouds.lambda(k) / clouds.totalLambda())
                .toArray();
        blur = Math.sqrt(grid.variance());
        spacing = grid.step();
    }

    /** The means of an exact plan's tuples. */
    PlanBarycenter(PreparedProblem prepared, List<Plan.Entry> entries) {
        coefficients = BarycenterGrid.coefficients(prepared, "Plan.barycenter");
        List<double[][]> clouds = prepared.problem().marginals().stream().map(Measure::points).toList();
        Map<double[], Double> means = new TreeMap<>(Arrays::compare);
        for (Plan.Entry entry : entries) {
            double[] mean = new double[clouds.get(0)[0].length];
            for (int k = 0; k < coefficients.length; k++) {
                for (int d = 0; d < mean.length; d++) {
                    mean[d] += coefficients[k] * clouds.get(k)[entry.index().get(k)][d];
                }
            }
            means.merge(mean, entry.mass(), Double::sum);
        }
        points = means.keySet().toArray(double[][]::new);
        weights = means.values().stream().mapToDouble(Double::doubleValue).toArray();
        blur = 0;
        spacing = 0;
    }

    /**
     * {@return the points, one in each row} At η = 0 they are the distinct means, in lexicographic order. Otherwise
     * they are the nodes of the grid, without those whose total weight is lost in rounding.
     */
    public double[][] points() {
        return Tuples.copy(points);
    }

    /** {@return the weight of each point} They total the plan's mass, to a twentieth of the solve's tolerance. */
    public double[] weights() {
        return weights.clone();
    }

    /** {@return how much each marginal counts, w_k = λ_k/Σλ, where the edge between k and l has the weight λ_k·λ_l} */
    public double[] coefficients() {
        return coefficients.clone();
    }

    /** {@return σ = √(η/2)/Σλ, the standard deviation of the blur along each axis} */
    public double blur() {
        return blur;
    }

    /** {@return the distance between adjacent nodes, which is near σ, and 0 at η = 0} */
    public double spacing() {
        return spacing;
    }
}
