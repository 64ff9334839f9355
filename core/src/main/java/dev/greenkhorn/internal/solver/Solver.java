package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Method;
import dev.greenkhorn.Options;
import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.solver.accelerated.AutoMethod;
import dev.greenkhorn.internal.solver.accelerated.TreeDecomposition;
import dev.greenkhorn.internal.solver.greedy.BatchGreenkhorn;
import dev.greenkhorn.internal.solver.greedy.CyclicRule;
import dev.greenkhorn.internal.solver.greedy.GreedyRule;
import dev.greenkhorn.internal.solver.greedy.SelectionRule;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;

/** Runs the method that the caller chose. */
public final class Solver {
    private Solver() {}

    /**
     * Moves the iterate to the optimum, or as far as the controls allow.
     *
     * @param opener gives an engine for the instance, or for a part of it
     */
    public static Outcome solve(
            Instance instance, Function<Instance, Engine> opener, Iterate iterate, SolveSettings controls) {
        try (Engine engine = opener.apply(instance)) {
            SolveState run = new SolveState(instance, engine, iterate, controls);
            Options options = controls.options();
            if (options.method() == Method.AUTO && options.batch().isAuto()) {
                return run.finish(auto(run, opener, controls.warmEta()));
            }
            SelectionRule rule = options.method() == Method.CYCLIC
                    ? new CyclicRule(instance, controls.batch()) : new GreedyRule(instance, controls.batch());
            return run.finish(Objects.requireNonNull(BatchGreenkhorn.run(run, rule, Double.POSITIVE_INFINITY)));
        }
    }

    private static Stop auto(SolveState run, Function<Instance, Engine> opener, OptionalDouble warmEta) {
        Optional<TreeDecomposition> pieces = TreeDecomposition.of(run, opener);
        if (pieces.isEmpty()) {
            return AutoMethod.run(run, warmEta);
        }
        Stop stop = warmEta.isPresent() && run.certify() ? Stop.CONVERGED : pieces.get().solve(warmEta.isPresent());
        return stop == null ? AutoMethod.run(run, OptionalDouble.of(run.iterate().eta)) : stop;
    }
}
