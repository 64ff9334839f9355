package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Options;
import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;
import dev.greenkhorn.internal.solver.SolveStatus.Unfinished;

/** The caller's limits on a solve: cancellation, time and steps. A limit that has been met once stays met. */
public final class Limits {
    private final SolveSettings settings;
    private SolveStatus status = Unfinished.RUNNING;

    public Limits(SolveSettings settings) {
        this.settings = settings;
    }

    /** {@code RUNNING}, or the limit that stops the solve after this many steps. */
    public SolveStatus after(long iterations) {
        if (status == Unfinished.RUNNING) {
            status = check(iterations);
        }
        return status;
    }

    private SolveStatus check(long iterations) {
        Options options = settings.options();
        if (settings.cancelled().getAsBoolean() || Thread.currentThread().isInterrupted()) {
            return new Stopped(Stop.CANCELLED);
        }
        if (options.timeLimit().isPresent() && settings.seconds() >= options.timeLimit().get().toMillis() * 1e-3) {
            return new Stopped(Stop.TIME_LIMIT);
        }
        return iterations >= options.maxIterations() ? new Stopped(Stop.ITERATION_LIMIT) : Unfinished.RUNNING;
    }
}
