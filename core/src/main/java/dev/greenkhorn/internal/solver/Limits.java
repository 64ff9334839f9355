package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;
import dev.greenkhorn.internal.solver.SolveStatus.Unfinished;
import java.util.Optional;
import java.util.function.Supplier;

/** The caller's limits on a solve: cancellation, time and steps. A limit that has been met once stays met. */
public final class Limits {
    private final Supplier<Optional<Stop>> deadline;
    private final long maxIterations;
    private SolveStatus status = Unfinished.RUNNING;

    public Limits(SolveSettings settings) {
        deadline = settings.deadline();
        maxIterations = settings.options().maxIterations();
    }

    /** {@code RUNNING}, or the limit that stops the solve after this many steps. */
    public SolveStatus after(long iterations) {
        if (status == Unfinished.RUNNING) {
            status = check(iterations);
        }
        return status;
    }

    private SolveStatus check(long iterations) {
        Optional<Stop> reached = deadline.get();
        if (reached.isPresent()) {
            return new Stopped(reached.get());
        }
        return iterations >= maxIterations ? new Stopped(Stop.ITERATION_LIMIT) : Unfinished.RUNNING;
    }
}
