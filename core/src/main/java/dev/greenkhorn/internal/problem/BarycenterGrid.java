package dev.greenkhorn.internal.problem;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.LatentChoice;
import dev.greenkhorn.internal.engine.WorkEstimate;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import dev.greenkhorn.internal.geometry.latent.CentredClouds;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import java.util.Arrays;

/** Finds the latent grid that a plan's barycenter lies on, or refuses a problem that has none. */
public final class BarycenterGrid {
    private BarycenterGrid() {}

    /**
     * How much each marginal counts in the exact barycenter, which needs no grid and so may have any dimension.
     *
     * @param query what to call the query, if the problem has no barycenter
     */
    public static double[] coefficients(PreparedProblem prepared, String query) {
        double[] lambdas = prepared.geometry().plain().squaredDistances().flatMap(CentredClouds::factorise)
                .filter(found -> isSquared(prepared)).orElseThrow(() -> refusal(query, ""));
        double total = Arrays.stream(lambdas).sum();
        return Arrays.stream(lambdas).map(lambda -> lambda / total).toArray();
    }

    private static boolean isSquared(PreparedProblem prepared) {
        return GroundCost.of(prepared.problem().pointCost()) instanceof SquaredEuclidean;
    }

    private static InvalidProblemException refusal(String query, String dimensions) {
        return new InvalidProblemException(ErrorCode.UNSUPPORTED, query + " needs the sqeuclidean cost between points"
                + dimensions + ", on a complete graph whose edge weights are products w_k*w_l of positive numbers; for"
                + " another cost, solve for a barycenter on a fixed support");
    }

    /**
     * The grid for a problem's barycenter, whether or not its solve uses one.
     *
     * @param query what to call the query, if the problem has no such grid
     */
    public static LatentChoice of(PreparedProblem prepared, String query) {
        Instance instance = prepared.instance();
        CentredClouds clouds = CentredClouds.of(instance.cost())
                .or(() -> CentredClouds.of(prepared.geometry().plain()))
                .filter(found -> isSquared(prepared)).orElseThrow(() -> refusal(query, " of one to three dimensions"));
        return instance.latent().or(() -> LatentGrid.of(clouds, prepared.eta(), instance.goal().orElseThrow().error())
                .map(LatentChoice::of).filter(choice -> choice.entries() <= WorkEstimate.MOST_ENTRIES))
                // A cost whose far points have been absorbed is a tensor, which no grid can sum.
                .filter(choice -> instance.cost().fromPoints().isPresent())
                .orElseThrow(() -> new InvalidProblemException(ErrorCode.TOO_LARGE,
                        query + " would need too large a grid at eta " + prepared.eta() + "; raise eta"));
    }
}
