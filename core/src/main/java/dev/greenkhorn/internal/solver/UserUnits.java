package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Potentials;
import dev.greenkhorn.internal.engine.Iterate;

/** The way back from an engine's points and cost to the user's. */
public interface UserUnits {
    /** For each marginal, the user's index of each point. */
    int[][] support();

    /** What the user's objective has above the engine's. */
    double offset();

    /** The user's potentials, with 0 at the points that have no weight. */
    Potentials potentials(Iterate iterate);
}
