package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Method;
import dev.greenkhorn.Options;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import java.util.Objects;

/** Runs the method that the caller chose. */
public final class Solver {
    private Solver() {}

    /** Moves the iterate to the optimum, or as far as the controls allow. */
    public static Outcome solve(Instance instance, Engine engine, Iterate iterate, Controls controls) {
        Run run = new Run(instance, engine, iterate, controls);
        Options options = controls.options();
        if (options.method() == Method.AUTO && options.batch().isAuto()) {
            return run.finish(AutoMethod.run(run, controls.warm()));
        }
        Rule rule = options.method() == Method.CYCLIC
                ? new CyclicRule(instance.shape(), controls.batch())
                : new GreedyRule(instance, controls.batch());
        return run.finish(Objects.requireNonNull(ProjectionLoop.run(run, rule, Double.POSITIVE_INFINITY)));
    }
}
