package dev.greenkhorn.internal.solver.dispatch;

import dev.greenkhorn.Decision.Topic;
import dev.greenkhorn.Method;
import dev.greenkhorn.Options;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.solver.Outcome;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.TransportState;
import dev.greenkhorn.internal.solver.accelerated.AutoMethod;
import dev.greenkhorn.internal.solver.greedy.BatchGreenkhorn;
import dev.greenkhorn.internal.solver.greedy.CyclicRule;
import dev.greenkhorn.internal.solver.greedy.GreedyRule;
import dev.greenkhorn.internal.solver.greedy.SelectionRule;
import java.util.function.Function;

/** Runs the method that the caller chose. */
public final class Solver {
    private Solver() {}

    /**
     * Moves the iterate to the optimum, or as far as the settings allow.
     *
     * @param opener gives an engine for the instance, or for a part of it
     */
    public static Outcome solve(
            Instance instance, Function<Instance, Engine> opener, Iterate iterate, SolveSettings settings) {
        try (Engine engine = opener.apply(instance)) {
            TransportState state = new TransportState(instance, engine, iterate, settings);
            Options options = settings.options();
            if (options.method() == Method.AUTO && options.batch().isAuto()) {
                return state.finish(AutoMethod.solve(state, opener, settings.warmEta()));
            }
            state.decide(Topic.METHOD, options.method() == Method.CYCLIC ? "cyclic" : "greedy",
                    options.method() == Method.AUTO ? "the options give a batch size" : "the options ask for it");
            SelectionRule rule = options.method() == Method.CYCLIC
                    ? new CyclicRule(instance, settings.batch()) : new GreedyRule(instance, settings.batch());
            return state.finish(BatchGreenkhorn.solve(state, rule));
        }
    }
}
