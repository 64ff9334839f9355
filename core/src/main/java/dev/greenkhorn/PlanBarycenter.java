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
import java.util.stream.IntStream;

/**
 * The Wasserstein barycenter of a plan's marginals, as weights on a regular grid. Immutable.
 *
 * <p>It is the distribution of Σ w_k·x_k over the plan's tuples, blurred by a Gaussian of width {@link #blur()}. As η
 * falls it tends to the measure q that minimises Σ w_k·W₂²(a_k, q) (Agueh and Carlier, 2011). Unlike a {@link
 * Barycenter}, it needs no support to be chosen.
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

    /** {@return the nodes of the grid, one in each row} Those whose total weight is lost in rounding are left out. */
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

    /** {@return the distance between adjacent nodes, which is near σ} */
    public double spacing() {
        return spacing;
    }
}
