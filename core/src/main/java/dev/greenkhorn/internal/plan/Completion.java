package dev.greenkhorn.internal.plan;

import dev.greenkhorn.internal.geometry.Cost;

/** Finds where a point would go at η = 0 if it had a vanishing weight: to the tuple of least reduced cost. */
public interface Completion {
    /**
     * For each point of marginal k, that tuple, or an empty array if all are forbidden.
     *
     * @param cost the solve's cost, with other points in place of marginal k's
     * @param potentials the solve's, of which marginal k's are 0 at each of those points
     */
    int[][] cheapest(Cost cost, int k, double[][] potentials, QueryEngines engines);
}
