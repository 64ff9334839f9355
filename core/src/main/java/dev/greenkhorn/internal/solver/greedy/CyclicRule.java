package dev.greenkhorn.internal.solver.greedy;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.solver.SelectedBatch;

/** Takes the marginals that are not free in turn, and the points of each in consecutive batches. */
public final class CyclicRule implements SelectionRule {
    private final Instance instance;
    private final int[] sizes;
    private int marginal;
    private int next;

    public CyclicRule(Instance instance, int[] sizes) {
        this.instance = instance;
        this.sizes = sizes;
    }

    @Override
    public int[] batchSizes() {
        return sizes;
    }

    @Override
    public void choose(Iterate iterate, SelectedBatch choice) {
        int[] shape = instance.shape();
        while (next == shape[marginal] || instance.isFree(marginal)) {
            next = 0;
            marginal = (marginal + 1) % shape.length;
        }
        choice.range(marginal, next, Math.min(sizes[marginal], shape[marginal] - next));
        next += choice.count;
    }
}
