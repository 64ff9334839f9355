package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Iterate;

/** Takes the marginals in turn, and the points of each in consecutive batches. */
final class CyclicRule implements Rule {
    private final int[] shape;
    private final int[] sizes;
    private int marginal;
    private int next;

    CyclicRule(int[] shape, int[] sizes) {
        this.shape = shape;
        this.sizes = sizes;
    }

    @Override
    public void choose(Iterate iterate, Choice choice) {
        choice.range(marginal, next, Math.min(sizes[marginal], shape[marginal] - next));
        next += choice.count;
        if (next == shape[marginal]) {
            next = 0;
            marginal = (marginal + 1) % shape.length;
        }
    }
}
