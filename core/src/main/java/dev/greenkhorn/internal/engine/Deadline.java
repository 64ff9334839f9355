package dev.greenkhorn.internal.engine;

import dev.greenkhorn.internal.geometry.Cutoff;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * The one clock of a job, however many solves it has. Once it is {@link #reached}, no further step is taken. The job
 * then has a grace in which to end its step and measure its result. After that, whatever is still running is abandoned
 * at its next {@link Cutoff#check}. An {@link Abandonment} leaves no grace. Any thread may ask.
 */
public final class Deadline {
    /** The grace is this share of the time that the job had, so a long job is not lost for the sake of a pass. */
    private static final double GRACE_SHARE = 0.5;
    /** The shortest grace. In this time a small job gives its whole result, even under a limit of 0. */
    private static final double LEAST_GRACE_SECONDS = 2.5;
    /** The guard asks the caller whether to cancel no more often than this. */
    private static final double SECONDS_BETWEEN_POLLS = 0.005;

    private final BooleanSupplier cancelled;
    private final BooleanSupplier abandoned;
    private final double limit;
    private final LongSupplier clock;
    private final long started;
    private final double shareOnceCancelled;
    private volatile double cancelledAt = Double.POSITIVE_INFINITY;
    private volatile double nextPoll;

    private Deadline(BooleanSupplier cancelled, BooleanSupplier abandoned, double limit, LongSupplier clock,
            long started, double shareOnceCancelled) {
        this.cancelled = cancelled;
        this.abandoned = abandoned;
        this.limit = limit;
        this.clock = clock;
        this.started = started;
        this.shareOnceCancelled = shareOnceCancelled;
    }

    /** Starts a clock that gives nanoseconds. Interrupting the current thread cancels the job too. */
    public static Deadline start(BooleanSupplier cancelled, Optional<Duration> timeLimit, LongSupplier clock) {
        Thread caller = Thread.currentThread();
        BooleanSupplier abandoned = Abandonment.ofThisThread();
        return new Deadline(() -> cancelled.getAsBoolean() || caller.isInterrupted() || abandoned.getAsBoolean(),
                abandoned, timeLimit.map(time -> time.toMillis() * 1e-3).orElse(Double.POSITIVE_INFINITY), clock,
                clock.getAsLong(), GRACE_SHARE);
    }

    /** One that is never reached. */
    public static Deadline never() {
        return new Deadline(() -> false, () -> false, Double.POSITIVE_INFINITY, System::nanoTime, System.nanoTime(), 0);
    }

    /** The same clock and limit, for work that is only an extra. Once cancelled, that has only the shortest grace. */
    public Deadline forExtras() {
        return new Deadline(cancelled, abandoned, limit, clock, started, 0);
    }

    /** The time since the job began. */
    public double seconds() {
        return (clock.getAsLong() - started) * 1e-9;
    }

    /** Why no further step may be taken, if none may. Cancellation takes precedence over the time limit. */
    public Optional<Stop> reached() {
        double now = seconds();
        if (isCancelled(now)) {
            return Optional.of(Stop.CANCELLED);
        }
        return now >= limit ? Optional.of(Stop.TIME_LIMIT) : Optional.empty();
    }

    /**
     * Does some work, as far as the deadline and its grace allow.
     *
     * @throws Overdue if the work was abandoned
     */
    public <T> T enforce(Supplier<T> work) {
        return Cutoff.under(this::guard, work);
    }

    private boolean isCancelled(double now) {
        if (now < cancelledAt && cancelled.getAsBoolean()) {
            cancelledAt = now;
        }
        return now >= cancelledAt;
    }

    private void guard() {
        if (abandoned.getAsBoolean()) {
            throw new Overdue(Stop.CANCELLED);
        }
        double now = seconds();
        if (now < nextPoll) {
            return;
        }
        boolean asked = isCancelled(now);
        if (now >= withGrace(limit, GRACE_SHARE) || (asked && now >= withGrace(cancelledAt, shareOnceCancelled))) {
            throw new Overdue(asked ? Stop.CANCELLED : Stop.TIME_LIMIT);
        }
        nextPoll = now + SECONDS_BETWEEN_POLLS;
    }

    private static double withGrace(double seconds, double share) {
        return seconds + Math.max(LEAST_GRACE_SECONDS, share * seconds);
    }
}
