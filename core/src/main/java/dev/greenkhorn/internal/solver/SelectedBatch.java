package dev.greenkhorn.internal.solver;

import java.util.Arrays;

/** The paper's (k, L): a marginal and a batch of its points. One is reused, so that a step allocates nothing. */
public final class SelectedBatch {
    /** The first {@link #count} entries are the batch, in ascending order. */
    public final int[] points;
    public int marginal;
    public int count;

    private final int[] shape;

    public SelectedBatch(int[] shape) {
        this.shape = shape;
        points = new int[Arrays.stream(shape).max().orElseThrow()];
    }

    /** Chooses consecutive points of marginal k. */
    public SelectedBatch range(int k, int from, int size) {
        marginal = k;
        count = size;
        for (int b = 0; b < size; b++) {
            points[b] = from + b;
        }
        return this;
    }

    public boolean isWhole() {
        return count == shape[marginal];
    }
}
