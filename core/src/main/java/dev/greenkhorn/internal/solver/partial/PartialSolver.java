package dev.greenkhorn.internal.solver.partial;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.solver.EpsilonSchedule;
import dev.greenkhorn.internal.solver.Outcome;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.concave.Optimiser;
import java.util.function.Function;

/** Solves entropic partial transport between two marginals, on any engine, by maximising its {@link PartialDual}. */
public final class PartialSolver {
    private PartialSolver() {}

    /**
     * Moves the iterate to the optimum, or as far as the settings allow.
     *
     * @param mass the plan's total, which is at most that of either marginal
     */
    public static Outcome solve(Instance instance, double mass, Function<Instance, Engine> opener, Iterate iterate,
            SolveSettings settings) {
        try (Engine engine = opener.apply(instance)) {
            PartialState state = new PartialState(instance, mass, engine, iterate, settings);
            EpsilonSchedule schedule = state.scheduleFor(CostScale.of(instance.cost()));
            if (schedule.isEmpty() && settings.warmEta().isPresent() && state.certify()) {
                return state.finish(Stop.CONVERGED);
            }
            return state.finish(new Optimiser<>(new PartialDual(state)).maximise(schedule));
        }
    }
}
