package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Stop;

/**
 * Where a solve ended, in the engine's indices and units. The marginals and the cost were computed afresh.
 *
 * @param etaReached as {@link SolveState#etaReached}
 */
public record Outcome(Stop stop, double error, double cost, long iterations, double passes, double[][] potentials,
        double[][] logRatios, String engine, double etaReached) {
    /** For a solve that has no schedule. */
    public Outcome(Stop stop, double error, double cost, long iterations, double passes, double[][] potentials,
            double[][] logRatios, String engine) {
        this(stop, error, cost, iterations, passes, potentials, logRatios, engine, 0);
    }

    /** Of a solve that was abandoned, and knows nothing of its plan. */
    public static Outcome unmeasured(Stop stop, long iterations) {
        return new Outcome(stop, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, iterations, 0, new double[0][],
                new double[0][], "none");
    }
}
