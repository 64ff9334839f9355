package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Stop;

/** Where a solve ended, in the engine's indices and units. The marginals and the cost were computed afresh. */
public record Outcome(Stop stop, double error, double cost, long iterations, double passes, double[][] potentials,
        double[][] logRatios, String engine) {
    /** Of a solve that was abandoned, and knows nothing of its plan. */
    public static Outcome unmeasured(Stop stop, long iterations) {
        return new Outcome(stop, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, iterations, 0, new double[0][],
                new double[0][], "none");
    }
}
