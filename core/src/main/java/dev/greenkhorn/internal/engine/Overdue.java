package dev.greenkhorn.internal.engine;

/** Abandons the work of a job whose {@link Deadline} has passed, with its grace. It never leaves the API. */
public final class Overdue extends RuntimeException {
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
