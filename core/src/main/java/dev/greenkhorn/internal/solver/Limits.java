package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Options;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;
import dev.greenkhorn.internal.solver.SolveStatus.Unfinished;
import java.util.Optional;

/** The caller's limits on a solve: cancellation, time and steps. A limit that has been met once stays met. */
public final class Limits {
    private final Deadline deadline;
    private final long maxIterations;
    private SolveStatus status = Unfinished.RUNNING;

    /** Call this on the thread that solves, since interrupting that thread cancels the solve. */
    public Limits(SolveSettings settings) {
        Options options = settings.options();
        deadline = new Deadline(settings.cancelled(), Thread.currentThread(), options.timeLimit(), settings.started());
        maxIterations = options.maxIterations();
    }

    /** {@code RUNNING}, or the limit that stops the solve after this many steps. */
    public SolveStatus after(long iterations) {
        if (status == Unfinished.RUNNING) {
            status = check(iterations);
        }
        return status;
    }

    private SolveStatus check(long iterations) {
        Optional<Stop> reached = deadline.reached();
        if (reached.isPresent()) {
            return new Stopped(reached.get());
        }
        return iterations >= maxIterations ? new Stopped(Stop.ITERATION_LIMIT) : Unfinished.RUNNING;
    }
}
