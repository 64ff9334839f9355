package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import java.util.function.Function;

/** Forwards to the solver of the dispatch package, which new callers should import instead. */
public final class Solver {
    private Solver() {}

    /** Moves the iterate to the optimum, or as far as the settings allow. */
    public static Outcome solve(
            Instance instance, Function<Instance, Engine> opener, Iterate iterate, SolveSettings settings) {
        return dev.greenkhorn.internal.solver.dispatch.Solver.solve(instance, opener, iterate, settings);
    }
}
