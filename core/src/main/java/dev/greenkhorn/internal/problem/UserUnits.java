package dev.greenkhorn.internal.problem;

import dev.greenkhorn.Potentials;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Geometry;
import java.util.Optional;

/** Converts from an engine's points and cost back to the user's. */
public interface UserUnits {
    /** For each marginal, the user's index of each point. */
    int[][] support();

    /** The user's cost, if the instance is the whole problem and not a piece of it. */
    default Optional<Geometry> geometryOf(Instance solved) {
        return Optional.empty();
    }

    /** The user's objective less the engine's. */
    double offset();

    /** The user's potentials, with 0 at the points that have no weight. */
    Potentials potentials(Iterate iterate);
}
