package dev.greenkhorn.internal.solver.barycenter;

/**
 * The plans between a fixed support and each measure, in an engine's indices and units. Nobody changes the arrays.
 *
 * @param potentials for each measure, the potentials v of its own points
 * @param logMarginals for each measure, the logarithm of its plan's mass at each point of the support, up to a term
 *     that all the measures share
 */
public record SupportPlans(double[][] potentials, double[][] logMarginals) {}
