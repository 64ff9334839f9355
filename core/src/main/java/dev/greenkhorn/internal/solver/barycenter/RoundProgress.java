package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.Progress;
import dev.greenkhorn.internal.geometry.Tuples;

/** What a listener sees after a round on a free support. A round updates the whole support, of {@code size} points. */
record RoundProgress(long iterations, double passes, double marginalError, double seconds, double eta, int size)
        implements Progress {
    @Override
    public int marginal() {
        return 0;
    }

    @Override
    public int[] batch() {
        return Tuples.range(size);
    }
}
