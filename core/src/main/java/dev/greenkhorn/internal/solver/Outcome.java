package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Stop;

/** Where a solve ended, in the engine's indices and units. The marginals and the cost were computed afresh. */
public record Outcome(Stop stop, double error, double cost, long iterations, double passes, double[][] potentials,
        double[][] logRatios, String engine) {}
