package dev.greenkhorn.internal.solver.greedy;

import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.solver.SelectedBatch;
import dev.greenkhorn.internal.solver.SolveStatus;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;
import dev.greenkhorn.internal.solver.SolveStatus.Unfinished;
import dev.greenkhorn.internal.solver.StoppingRule;
import dev.greenkhorn.internal.solver.TransportState;

/**
 * Algorithm 1 of Kostic, Salzo and Pontil, "Convergence of Batch Greenkhorn for Regularized Multimarginal Optimal
 * Transport", for every engine. Comments that say "the paper" mean this one. With a {@link CyclicRule} it is the cyclic
 * method.
 *
 * <p>On a device the marginals stay there during steps on batches. The rule and the error then read the iterate's
 * {@link Iterate#summary} in place of its log-ratios and scores.
 */
public final class BatchGreenkhorn {
    private BatchGreenkhorn() {}

    /** Takes steps until the solve converges, stalls or meets a limit. */
    public static Stop solve(TransportState state, SelectionRule rule) {
        return ((Stopped) run(state, rule, Double.POSITIVE_INFINITY)).reason();
    }

    /** As {@link #solve}, but returns {@code OUT_OF_PASSES} if the solve has not stopped within this many passes. */
    public static SolveStatus run(TransportState state, SelectionRule rule, double passes) {
        SelectedBatch batch = new SelectedBatch(state.instance().shape());
        DriftGuard drift = new DriftGuard(state, rule.batchSizes());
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
