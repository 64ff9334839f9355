package dev.greenkhorn.internal.engine;

/**
 * What a solve aims at, which decides whether an engine may approximate the kernel.
 *
 * @param eta the η of the result
 * @param error the relative error that an engine may leave in each entry
 * @param batchShare the share of a marginal that a step projects
 */
public record Goal(double eta, double error, double batchShare) {
    /** All the engines of a solve may take this share of the tolerance together. */
    private static final double SHARE_OF_TOLERANCE = 0.05;

    /** For a solve to a tolerance. In a tree the errors of the edges add up. */
    public static Goal of(double eta, double tolerance, int marginals, double batchShare) {
        return new Goal(eta, SHARE_OF_TOLERANCE * tolerance / (marginals - 1), batchShare);
    }
}
