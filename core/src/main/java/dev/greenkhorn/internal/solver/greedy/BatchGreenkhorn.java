package dev.greenkhorn.internal.solver.greedy;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.solver.SelectedBatch;
import dev.greenkhorn.internal.solver.SolveState;
import dev.greenkhorn.internal.solver.SolveStatus;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;
import dev.greenkhorn.internal.solver.SolveStatus.Unfinished;
import dev.greenkhorn.internal.solver.StoppingRule;

/**
 * Algorithm 1 of Kostic, Salzo and Pontil, "Convergence of Batch Greenkhorn for Regularized Multimarginal Optimal
 * Transport", for every engine. Comments that say "the paper" mean this one. With a {@link CyclicRule} it is the cyclic
 * method.
 *
 * <p>The loop itself never reads the iterate's log-ratios or scores. These classes do, on its behalf:
 * <ul>
 * <li>{@link GreedyRule}, to choose the batch;
 * <li>{@link DriftGuard}, to find entries that cancellation has spoilt;
 * <li>{@code MarginalErrors}, to sum the error;
 * <li>{@code MarginalChecks}, to check marginals that were computed afresh;
 * <li>{@code MarginalTargets}, for marginals that are not fixed, whose scores it also overwrites;
 * <li>{@code ProgressReporter}, for the gain and the dual objective, and only if there is a listener.
 * </ul>
 */
public final class BatchGreenkhorn {
    private BatchGreenkhorn() {}

    /** Takes steps until the solve converges, stalls or meets a limit. */
    public static Stop solve(SolveState state, SelectionRule rule) {
        return ((Stopped) run(state, rule, Double.POSITIVE_INFINITY)).reason();
    }

    /** As {@link #solve}, but returns {@code OUT_OF_PASSES} if the solve has not stopped within this many passes. */
    public static SolveStatus run(SolveState state, SelectionRule rule, double passes) {
        SelectedBatch batch = new SelectedBatch(state.instance().shape());
        DriftGuard drift = new DriftGuard(state);
        StoppingRule stopping = new StoppingRule(state, passes);

        state.recompute();
        drift.reset();
        while (true) {
            if (stopping.wantsFreshMarginals()) {
                if (state.certify()) {
                    return SolveStatus.CONVERGED;
                }
                drift.reset();
            }
            SolveStatus status = stopping.status();
            if (status != Unfinished.RUNNING) {
                return status;
            }
            state.targets().rescore();
            rule.choose(state.iterate(), batch);
            state.selected(batch);
            if (batch.isWhole()) {
                state.balance(batch.marginal);
                drift.reset();
            } else {
                drift.project(batch);
            }
            state.stepped(batch);
        }
    }
}
