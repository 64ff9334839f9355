package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.Decision.Topic;
import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Options;
import dev.greenkhorn.internal.engine.DecisionLog;

/** Chooses how two spaces are held. */
final class SpacesChoice {
    private SpacesChoice() {}

    /** Takes the weights of each space, scaled to total 1. */
    static Spaces of(GromovProblem problem, double[][] shares, Options options, DecisionLog decisions) {
        if (CloudSpaces.serves(problem)) {
            decisions.record(Topic.STORAGE, "moments", "under squared distances each step is between two clouds");
            return new CloudSpaces(problem, shares);
        }
        throw new InvalidProblemException(ErrorCode.UNSUPPORTED,
                "Gromov-Wasserstein needs two clouds under squared distances");
    }
}
