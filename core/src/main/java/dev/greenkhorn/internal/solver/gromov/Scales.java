package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The sizes that a solve measures against, in the units of a step's cost. They come from a fixed sample of pairs.
 *
 * @param spread how much α·∇E varies over the entries of a plan that matches the spaces well
 * @param magnitude the size of the terms that cancel in it
 */
record Scales(double spread, double magnitude) {
    private static final int SAMPLES = 4096;
    /** The default η as a share of the spread. At this η, shapes and graphs leave a⊗b. */
    private static final double ETA_SHARE = 0.01;

    /** Takes weights that total 1, and α times the mass of the plan whose gradient is a step's cost. */
    static Scales of(Spaces spaces, double[][] shares, double factor) {
        double spread = 4;
        double magnitude = 0;
        for (int k = 0; k < 2; k++) {
            double[] sums = shares[k].clone();
            Arrays.setAll(sums, i -> sums[i] + (i > 0 ? sums[i - 1] : 0));
            SplittableRandom random = new SplittableRandom(1);
            double[] costs = new double[SAMPLES];
            for (int s = 0; s < SAMPLES; s++) {
                costs[s] = spaces.within(k, draw(sums, random), draw(sums, random));
            }
            double mean = Arrays.stream(costs).sum() / SAMPLES;
            spread *= Arrays.stream(costs).map(cost -> Math.abs(cost - mean)).sum() / SAMPLES;
            magnitude += 2 * Arrays.stream(costs).map(cost -> cost * cost).sum() / SAMPLES;
        }
        if (!(magnitude < 1e140) || (magnitude > 0 && magnitude < 1e-140) || (magnitude == 0 && spread > 0)) {
            throw new InvalidProblemException(ErrorCode.OUT_OF_RANGE,
                    "the squares of the costs within the spaces are out of range; rescale the data");
        }
        return new Scales(factor * (spread > 0 ? spread : magnitude), factor * magnitude);
    }

    private static int draw(double[] sums, SplittableRandom random) {
        int place = Arrays.binarySearch(sums, random.nextDouble());
        return Math.min(sums.length - 1, place < 0 ? -place - 1 : place);
    }

    /** The η of a problem that sets none. M adds its share of the η that an ordinary solve would take. */
    double defaultEta(GromovProblem problem) {
        double eta = ETA_SHARE * spread
                + (1 - problem.alpha()) * problem.across().map(m -> PreparedProblem.of(m, true).eta()).orElse(0.0);
        return eta > 0 ? CostScale.twoDigits(eta) : 1;
    }
}
