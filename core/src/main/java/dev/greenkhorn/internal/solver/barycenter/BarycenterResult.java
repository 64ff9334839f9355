package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.Measure;
import dev.greenkhorn.internal.engine.Stop;

/**
 * A barycenter, and how its solve went.
 *
 * @param support the points, whose own weights mean nothing
 * @param etaReached how far the η schedule had come, or 0 if there was no one schedule
 */
public record BarycenterResult(Measure support, double[] weights, Stop stop, double error, double cost,
        long iterations, double passes, String engine, double etaReached) {}
