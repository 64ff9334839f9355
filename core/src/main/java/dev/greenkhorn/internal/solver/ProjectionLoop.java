package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.engine.Iterate;
import org.jspecify.annotations.Nullable;

/** The paper's Algorithm 1, for every engine. With a {@link CyclicRule} it is the cyclic method. */
final class ProjectionLoop {
    private ProjectionLoop() {}

    /** Null if it has not ended within this many passes. */
    static @Nullable Stop run(Run run, Rule rule, double passes) {
        Iterate iterate = run.iterate();
        Choice choice = new Choice(run.instance().shape());
        Drift drift = new Drift(run);

        double end = run.passes() + passes;
        run.startPlainSteps();
        run.recompute();
        drift.reset();
        while (true) {
            if (run.wantsFreshMarginals()) {
                if (run.certify()) {
                    return Stop.CONVERGED;
                }
                drift.reset();
            }
            Stop stop = run.reasonToStop();
            if (stop != null || run.passes() >= end) {
                return stop;
            }
            run.targets().rescore();
            rule.choose(iterate, choice);
            run.steps().beforeProjecting(choice);
            if (choice.isWhole()) {
                run.balance(choice.marginal);
                drift.reset();
            } else {
                drift.project(choice);
            }
            run.stepped(choice);
        }
    }
}
