package dev.greenkhorn.internal.engine;

import java.util.concurrent.CancellationException;

/**
 * Abandons the work of a job whose {@link Deadline} has passed, with its grace. It leaves the API only after an
 * {@link Abandonment}.
 */
public final class Overdue extends CancellationException {
    private static final long serialVersionUID = 1;

    private final Stop reason;

    public Overdue(Stop reason) {
        super(reason.name());
        this.reason = reason;
    }

    /** The time limit, or cancellation. */
    public Stop reason() {
        return reason;
    }
}
