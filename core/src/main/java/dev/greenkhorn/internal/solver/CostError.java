package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.FarPoints;
import dev.greenkhorn.internal.geometry.Geometry;
import dev.greenkhorn.internal.geometry.RobustMean;
import java.util.Arrays;
import java.util.Optional;

/**
 * Estimates the relative error of a plan's cost. The marginal error counts all mass alike, but a light point can be
 * nearly all of the cost. To first order, mass that a point has in excess changes the cost by its potential.
 *
 * @param fromMarginals the part that more steps can remove
 * @param fromRounding the part that comes from potentials which are too large to fix a point's mass
 */
public record CostError(double fromMarginals, double fromRounding) {
    /** For a solve whose cost nobody reads. */
    public static final CostError NONE = new CostError(0, 0);

    /** The rounding of a smaller potential shows in the marginal error before it matters to the cost. */
    private static final double LARGE_POTENTIAL = 1e6;
    /** Far points whose masses agree to this share are taken to serve each other in full. */
    private static final double EQUAL_MASSES = 1e-12;

    /** The mass that each point should have. */
    public interface Targets {
        /** Over its weight. */
        double share(int k, int j);
    }

    /**
     * The error of a plan whose marginals are fresh.
     *
     * @param reducedCost the plan's cost as the engine has it
     * @param allSent whether every point must send its whole weight, however far
     */
    public static CostError of(Geometry geometry, Instance instance, Iterate iterate, double reducedCost,
            Targets targets, boolean allSent) {
        Optional<FarPoints> far = allSent ? FarPoints.of(geometry, iterate.eta) : Optional.empty();
        double cost = reducedCost;
        double mass = 0;
        double change = 0;
        double stranded = 0;
        double farCost = 0;
        double rounding = 0;
        double coarsest = 0;
        for (int k = 0; k < instance.marginals(); k++) {
            double[] potentials = iterate.potentials[k];
            double[] prices = prices(geometry, k, potentials, iterate.logRatios[k], iterate.eta);
            double middle = RobustMean.median(potentials);
            for (int j = 0; j < prices.length; j++) {
                double found = Math.exp(instance.logWeights(k)[j] + iterate.logRatios[k][j]);
                double excess = instance.isFree(k) ? 0 : found - instance.weights(k)[j] * targets.share(k, j);
                mass += found / instance.marginals();
                cost += found * geometry.offsets()[k][j];
                change += excess * prices[j];
                if (far.isPresent()) {
                    // Far points that serve each other have small potentials, but what is left over must travel.
                    stranded += excess * far.get().cost(k, j);
                    farCost += found * far.get().cost(k, j);
                }
                if (Math.abs(potentials[j]) > LARGE_POTENTIAL && found > 0) {
                    rounding += found * Math.ulp(potentials[j])
                            * Math.max(Math.abs(prices[j]), iterate.eta * Math.abs(potentials[j] - middle));
                    coarsest = Math.max(coarsest, Math.ulp(potentials[j]));
                }
            }
        }
        // Costs of both signs can cancel, and the plan itself is blurred by η.
        double size = Math.max(Math.abs(cost), iterate.eta * mass);
        return !(size > 0 && size < Double.POSITIVE_INFINITY) ? NONE : new CostError(
                Math.max(Math.abs(change), Math.abs(stranded) - EQUAL_MASSES * farCost) / size,
                Math.min(coarsest, rounding / size));
    }

    /**
     * What a unit of mass at each point of marginal k adds to the user's cost, above that of a typical point. It is the
     * potential that would give the point its weight. Forbidden tuples let potentials grow though no cost does, so
     * with them only each point's least cost counts.
     */
    public static double[] prices(Geometry geometry, int k, double[] potentials, double[] logRatios, double eta) {
        double[] prices = geometry.offsets()[k].clone();
        for (int j = 0; j < prices.length && !geometry.plain().mayForbid(); j++) {
            prices[j] += Double.isFinite(logRatios[j]) ? eta * (potentials[j] - logRatios[j]) : 0;
        }
        double typical = RobustMean.median(prices);
        Arrays.setAll(prices, j -> prices[j] - typical);
        return prices;
    }
}
