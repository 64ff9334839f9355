package dev.greenkhorn.internal.solver.greedy;

import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.solver.SelectedBatch;

/** Chooses the next batch to project. */
public sealed interface SelectionRule permits GreedyRule, CyclicRule {
    /** Writes the next batch to {@code choice}. */
    void choose(Iterate iterate, SelectedBatch choice);

    /** τ for each marginal. */
    int[] batchSizes();
}
