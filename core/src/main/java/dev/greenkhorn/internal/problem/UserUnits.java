package dev.greenkhorn.internal.problem;

import dev.greenkhorn.Potentials;
import dev.greenkhorn.internal.engine.Iterate;

/** Converts from an engine's points and cost back to the user's. */
public interface UserUnits {
    /** For each marginal, the user's index of each point. */
    int[][] support();

    /** The user's objective less the engine's. */
    double offset();

    /** The user's potentials, with 0 at the points that have no weight. */
    Potentials potentials(Iterate iterate);
}
