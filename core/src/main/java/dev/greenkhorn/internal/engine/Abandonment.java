package dev.greenkhorn.internal.engine;

import dev.greenkhorn.internal.geometry.Cutoff;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A request to end one thread's work with no grace, both under a {@link Deadline} and outside one. */
public final class Abandonment {
    private static final ThreadLocal<@Nullable Abandonment> INNERMOST = new ThreadLocal<>();

    private final @Nullable Abandonment outer = INNERMOST.get();
    private final Runnable outerGuard = Cutoff.guard();
    private volatile boolean requested;

    private Abandonment() {}

    /** Covers the current thread until it is closed. */
    public static Abandonment open() {
        Abandonment opened = new Abandonment();
        INNERMOST.set(opened);
        Cutoff.setGuard(opened::guard);
        return opened;
    }

    /** Tells any thread whether the work of the current one has been abandoned. */
    static BooleanSupplier ofThisThread() {
        Abandonment innermost = INNERMOST.get();
        return innermost == null ? () -> false : innermost::isRequested;
    }

    public void request() {
        requested = true;
    }

    public void close() {
        if (!equals(INNERMOST.get())) {
            throw new IllegalStateException("a cancellation must be closed once, by its own thread, innermost first");
        }
        INNERMOST.set(outer);
        Cutoff.setGuard(outerGuard);
    }

    private boolean isRequested() {
        return requested || (outer != null && outer.isRequested());
    }

    private void guard() {
        outerGuard.run();
        if (requested) {
            throw new Overdue(Stop.CANCELLED);
        }
    }
}
