package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;

/**
 * How finely a fixed support resolves a barycenter, which sets the default η. The spacing is the median cost from a
 * point to its 2d-th nearest neighbour in d dimensions. On a grid that is the cost of one cell. In a random cloud it
 * is close to that of a grid of the same density, which the nearest neighbour's is not.
 */
public final class SupportSpacing {
    private static final int SAMPLES = 63;
    /** The default η is at least this share of a solve's, so that points that nearly coincide cannot make it tiny. */
    private static final double LEAST_SHARE = 1e-5;
    /**
     * The same, on a support that is not evenly spaced. Tight clusters would otherwise set an η at which the
     * projections crawl between them.
     */
    private static final double LEAST_UNEVEN_SHARE = 0.01;
    /** A support is evenly spaced if half of its points have a spacing within this share of the median. */
    private static final double EVEN = 0.05;
    /** An η up to this many spacings counts as one, since both are printed to two digits. */
    private static final double ROUNDING = 1.1;

    private final boolean squared;
    private final double spacing;
    private final boolean even;

    /** Measures marginal 0 of a cost. A support of one point has an infinite spacing. */
    public SupportSpacing(PairCosts star) {
        this(star.shape()[0], point -> neighbourCost(star.groundCost(), star.coordinates(0), point),
                star.groundCost() instanceof SquaredEuclidean);
    }

    private SupportSpacing(int size, IntToDoubleFunction neighbourCost, boolean squared) {
        this.squared = squared;
        SplittableRandom random = new SplittableRandom(1);
        double[] costs = new double[Math.min(size, SAMPLES)];
        Arrays.setAll(costs, s -> neighbourCost.applyAsDouble(size > SAMPLES ? random.nextInt(size) : s));
        Arrays.sort(costs);
        spacing = costs[(costs.length - 1) / 2];
        even = 2 * Arrays.stream(costs).filter(cost -> Math.abs(cost / spacing - 1) <= EVEN).count() >= costs.length;
    }

    /** Measures the columns of a matrix. They count as a line, and a row's costs are taken above its least. */
    public static SupportSpacing ofBins(Cost matrix) {
        double[] line = new double[matrix.shape()[1]];
        return new SupportSpacing(matrix.shape()[0], row -> {
            matrix.edgeLine(0, row, 1, line);
            double least = Arrays.stream(line).min().orElseThrow();
            return Arrays.stream(line).filter(cost -> cost > least && Double.isFinite(cost)).sorted().limit(2)
                    .map(cost -> cost - least).max().orElse(Double.POSITIVE_INFINITY);
        }, false);
    }

    private static double neighbourCost(GroundCost groundCost, double[][] support, int point) {
        double[] nearest = new double[2 * support.length];
        int count = 0;
        for (int j = 0; j < support[0].length; j++) {
            double sum = groundCost.sum(support, point, support, j);
            if (sum > 0 && (count < nearest.length || sum < nearest[count - 1])) {
                count = Math.min(count + 1, nearest.length);
                int at = count - 1;
                for (; at > 0 && nearest[at - 1] > sum; at--) {
                    nearest[at] = nearest[at - 1];
                }
                nearest[at] = sum;
            }
        }
        return count == 0 ? Double.POSITIVE_INFINITY : groundCost.scale() * groundCost.finish(nearest[count - 1]);
    }

    /** The spacing, or the default η of a solve on the same cost if that is smaller. */
    public double defaultEta(double solveDefault) {
        double least = (even ? LEAST_SHARE : LEAST_UNEVEN_SHARE) * solveDefault;
        return CostScale.twoDigits(Math.min(Math.max(least, spacing), solveDefault));
    }

    /** Says what detail an η loses, if it is above the spacing. */
    public Optional<String> lostDetail(double eta, boolean debiased) {
        if (eta <= ROUNDING * spacing) {
            return Optional.empty();
        }
        String detail = squared
                ? String.format(Locale.ROOT, "detail finer than a distance of %.2g (%.1f times the gap between"
                        + " neighbours)", Math.sqrt(eta), Math.sqrt(eta / spacing))
                : "detail among points that cost less than eta to exchange";
        BigDecimal kept = BigDecimal.valueOf(CostScale.twoDigits(spacing));
        return Optional.of("eta is above " + kept + ", the cost between neighbours of the support, so " + detail
                + (debiased ? " may be wrong even after convergence" : " is blurred away") + "; an eta of " + kept
                + " keeps it");
    }
}
