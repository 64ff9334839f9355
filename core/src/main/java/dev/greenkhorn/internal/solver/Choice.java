package dev.greenkhorn.internal.solver;

import java.util.Arrays;

/** The paper's (k, L): a marginal and a batch of its points. One is reused, so that a step allocates nothing. */
final class Choice {
    /** The first {@link #count} entries are the batch, in ascending order. */
    final int[] points;
    int marginal;
    int count;

    private final int[] shape;

    Choice(int[] shape) {
        this.shape = shape;
        points = new int[Arrays.stream(shape).max().orElseThrow()];
    }

    /** Chooses consecutive points of marginal k. */
    Choice range(int k, int from, int size) {
        marginal = k;
        count = size;
        for (int b = 0; b < size; b++) {
            points[b] = from + b;
        }
        return this;
    }

    boolean isWhole() {
        return count == shape[marginal];
    }
}
