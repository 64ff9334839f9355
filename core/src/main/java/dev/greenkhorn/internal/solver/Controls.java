package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Options;
import dev.greenkhorn.Progress;
import dev.greenkhorn.Solution;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What the caller asks of a solve.
 *
 * @param batch the size for each marginal
 * @param warm whether the iterate starts at the caller's potentials
 * @param support for each marginal, the user's index of each point, for the listener
 * @param started when the solve began, by {@link System#nanoTime()}
 */
public record Controls(Options options, int[] batch, boolean warm, BooleanSupplier cancelled,
        @Nullable Consumer<Progress> listener, int[][] support, long started) {
    /** The time since the solve began. */
    public double seconds() {
        return (System.nanoTime() - started) * 1e-9;
    }

    /** The limit that is met after this many steps, or null. */
    Solution.@Nullable Stop limit(long iterations) {
        if (cancelled.getAsBoolean() || Thread.currentThread().isInterrupted()) {
            return Solution.Stop.CANCELLED;
        }
        return iterations >= options.maxIterations() ? Solution.Stop.ITERATION_LIMIT : null;
    }
}
