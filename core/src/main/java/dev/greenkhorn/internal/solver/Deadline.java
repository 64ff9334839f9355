package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Stop;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * Says whether some work has been cancelled or has run out of time. Any thread may ask.
 *
 * @param caller the thread whose interruption cancels the work
 * @param started when the work began, by {@link System#nanoTime()}
 */
public record Deadline(BooleanSupplier cancelled, Thread caller, Optional<Duration> timeLimit, long started) {
    /** Why the work must stop, if it must. Cancellation takes precedence over the time limit. */
    public Optional<Stop> reached() {
        if (cancelled.getAsBoolean() || caller.isInterrupted()) {
            return Optional.of(Stop.CANCELLED);
        }
        boolean late = timeLimit.isPresent() && (System.nanoTime() - started) * 1e-6 >= timeLimit.get().toMillis();
        return late ? Optional.of(Stop.TIME_LIMIT) : Optional.empty();
    }
}
