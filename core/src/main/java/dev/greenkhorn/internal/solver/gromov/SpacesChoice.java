package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.Decision.Topic;
import dev.greenkhorn.GromovProblem;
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
        StoredCosts.requireRoom(shares[0].length, shares[1].length, problem.eta().orElse(1) == 0,
                (double) Runtime.getRuntime().maxMemory());
        decisions.record(Topic.STORAGE, "matrices", "the gradient of each step takes matrix products, on the CPU");
        return new MatrixSpaces(problem, shares, options.threads());
    }
}
