package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Tests whether a fixed support can hold a barycenter. It draws points of the barycenter, and for each a partner in
 * every measure from the plans. Those partners could meet at their weighted mean. If meeting at even the best point of
 * the support costs clearly more than that, the support lacks points where the barycenter belongs.
 */
public final class SupportCheck {
    private static final int SAMPLES = 64;
    /** A loss counts if it is above this share of the cost, and also above η, below which nothing is resolved. */
    private static final double NOTABLE_SHARE = 0.05;

    private final PreparedProblem star;
    private final PairCosts cost;
    private final GroundCost groundCost;
    private final double[] coefficients;
    private final SupportPlans plans;
    private final double[][][] userPoints;
    private final SplittableRandom random = new SplittableRandom(1);

    /** The star's centre, marginal 0, is the support. */
    public SupportCheck(PreparedProblem star, double[] coefficients, SupportPlans plans) {
        this.star = star;
        this.coefficients = coefficients;
        this.plans = plans;
        cost = star.geometry().plain().fromPoints().orElseThrow();
        groundCost = cost.groundCost();
        userPoints = IntStream.rangeClosed(1, coefficients.length)
                .mapToObj(k -> star.problem().marginals().get(k).points()).toArray(double[][][]::new);
    }

    /** The warning for a barycenter with these weights, in the user's order, if its support cannot hold it. */
    public Optional<Message> warning(double[] userWeights) {
        double[] weights = Arrays.stream(star.support()[0]).mapToDouble(j -> userWeights[j]).toArray();
        double onSupport = 0;
        double loss = 0;
        for (int centre : Sampling.systematic(weights, SAMPLES)) {
            int[] partners = IntStream.range(0, coefficients.length).map(k -> partner(k, centre)).toArray();
            double[] pulls = pulls(centre);
            double best = IntStream.range(0, weights.length)
                    .mapToDouble(j -> meeting(cost.coordinates(0), j, partners, pulls)).min().orElseThrow();
            onSupport += best / SAMPLES;
            loss += Math.max(0, best - meetingAtMean(partners, pulls)) / SAMPLES;
        }
        if (!(loss > star.eta() && loss > NOTABLE_SHARE * onSupport)) {
            return Optional.empty();
        }
        return Optional.of(Message.of("the support cannot hold this barycenter: points that it lacks would save about ",
                Math.round(100 * loss / onSupport), "% of the cost. Let the points move with ",
                Message.naming(Setting.FREE_SUPPORT, "N"), ", which is for balanced barycenters under the sqeuclidean"
                + " cost, or give ", Setting.SUPPORT, " points that lie between the measures"));
    }

    /** Draws a point of measure k from its plan, given the point of the support. */
    private int partner(int k, int centre) {
        double[] logWeights = star.instance().logWeights(k + 1);
        double[] chances = new double[logWeights.length];
        cost.edgeLine(0, centre, k + 1, chances);
        Arrays.setAll(chances, i -> logWeights[i] + plans.potentials()[k][i] - chances[i] / star.eta());
        return Sampling.quantile(shares(chances), random.nextDouble());
    }

    /** How much each measure counts at a point: its coefficient, times the mass that its plan has there. */
    private double[] pulls(int centre) {
        return shares(IntStream.range(0, coefficients.length)
                .mapToDouble(k -> Math.log(coefficients[k]) + plans.logMarginals()[k][centre]).toArray());
    }

    private static double[] shares(double[] logs) {
        double largest = Arrays.stream(logs).max().orElseThrow();
        double[] values = Arrays.stream(logs).map(x -> Math.exp(x - largest)).toArray();
        double total = Arrays.stream(values).sum();
        return Arrays.stream(values).map(x -> x / total).toArray();
    }

    /** The cost of bringing the partners to point j of a cloud. */
    private double meeting(double[][] cloud, int j, int[] partners, double[] pulls) {
        double sum = 0;
        for (int k = 0; k < partners.length; k++) {
            sum += pulls[k] * groundCost.finish(groundCost.sum(cloud, j, cost.coordinates(k + 1), partners[k]));
        }
        return groundCost.scale() * sum;
    }

    /** The mean is the best place under the squared distance. Under another cost it understates the loss. */
    private double meetingAtMean(int[] partners, double[] pulls) {
        double[] mean = new double[userPoints[0][0].length];
        for (int k = 0; k < partners.length; k++) {
            double[] point = userPoints[k][star.support()[k + 1][partners[k]]];
            for (int d = 0; d < mean.length; d++) {
                mean[d] += pulls[k] * point[d];
            }
        }
        try {
            return meeting(groundCost.embedAll(new double[][] {mean}, "a mean"), 0, partners, pulls);
        } catch (InvalidProblemException outsideDomain) {
            // Opposite vectors have the mean 0, which has no cosine.
            return Double.POSITIVE_INFINITY;
        }
    }
}
