package dev.greenkhorn.internal.engine;

import dev.greenkhorn.internal.geometry.Cost;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/** The prices of the kinds of entry on the CPU, in entries of a dense pass. A {@link Summation} adds them up. */
public final class WorkEstimate {
    /** At 3·10⁹ entries a second a longer pass takes over ten minutes, and a solve takes dozens. */
    public static final double MOST_ENTRIES = 2e12;
    /**
     * An entry of a product of pair kernels. It takes 0.12 to 0.34 for three to five clouds. At the
     * upper end, a latent grid is chosen where whole solves on it are the faster.
     */
    public static final double PRODUCT_ENTRY = 0.3;
    /** A multiply-add in a matrix product, on a latent grid or round a cycle. */
    public static final double MULTIPLY_ADD = 0.06;
    /** An exp or a logarithm outside a vector loop. */
    public static final double SCALAR_EXP = 25;

    /** The instructions of an entry apart from its cost: the exp, the maximum and the sum. */
    private static final double SUM_INSTRUCTIONS = 9;
    private static final double COORDINATE_INSTRUCTIONS = 2;
    private static final double ROOT_INSTRUCTIONS = 8;
    private static final double ARC_INSTRUCTIONS = 60;
    private static final double POWER_INSTRUCTIONS = 40;
    /** Engines skip tiles in up to this many dimensions, which is also what a plain entry has. */
    private static final int PLAIN_DIMENSIONS = 3;
    /** A tile is skipped if its exponents are about this far below the largest of their row. */
    private static final double NEGLIGIBLE_EXPONENT = 30;
    /** However small η is, the tiles near a row are visited and the others are tested. */
    private static final double LEAST_VISITED_SHARE = 0.05;

    private WorkEstimate() {}

    /** The plain entries of a {@link Demand} that one entry of a matrix is worth, if its cost is not stored. */
    public static double entryCost(Cost cost) {
        return cost.match(pairs -> {
            double finish = switch (pairs.groundCost().formula()) {
                case SQUARED, CITYBLOCK, CHEBYSHEV -> 0;
                case ROOT, INVERSE_ROOT -> ROOT_INSTRUCTIONS;
                case ARC, GENERAL -> ARC_INSTRUCTIONS;
                case POWER -> POWER_INSTRUCTIONS;
                case MINKOWSKI -> POWER_INSTRUCTIONS * (pairs.dimension() + 1);
            };
            double further = COORDINATE_INSTRUCTIONS * Math.max(0, pairs.dimension() - PLAIN_DIMENSIONS) + finish;
            return 1 + further / (SUM_INSTRUCTIONS + COORDINATE_INSTRUCTIONS * PLAIN_DIMENSIONS);
        }, tensor -> 1.0, sparse -> 1.0);
    }

    /** The share of a matrix that is left when negligible tiles are skipped, if its points fill their box evenly. */
    public static double visitedShare(Cost cost, double eta) {
        return cost.squaredDistances().filter(pairs -> pairs.dimension() <= PLAIN_DIMENSIONS && pairs.weight(0, 1) > 0)
                .map(pairs -> {
                    double reach = 2 * Math.sqrt(NEGLIGIBLE_EXPONENT * eta / pairs.weight(0, 1));
                    double share = 1;
                    for (double[] axis : pairs.coordinates(1)) {
                        DoubleSummaryStatistics range = Arrays.stream(axis).summaryStatistics();
                        double width = range.getMax() - range.getMin();
                        share *= width > reach ? reach / width : 1;
                    }
                    return Math.max(LEAST_VISITED_SHARE, share);
                }).orElse(1.0);
    }
}
