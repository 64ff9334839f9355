package dev.greenkhorn.internal.solver.greedy;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.solver.SelectedBatch;
import dev.greenkhorn.internal.solver.SolveState;
import org.jspecify.annotations.Nullable;

/** The paper's Algorithm 1, for every engine. With a {@link CyclicRule} it is the cyclic method. */
public final class BatchGreenkhorn {
    private BatchGreenkhorn() {}

    /** Null if it has not ended within this many passes. */
    public static @Nullable Stop run(SolveState run, SelectionRule rule, double passes) {
        Iterate iterate = run.iterate();
        SelectedBatch choice = new SelectedBatch(run.instance().shape());
        DriftGuard drift = new DriftGuard(run);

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
