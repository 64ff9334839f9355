package dev.greenkhorn;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A problem or an option that cannot be solved as given. The message names the place and the value. */
public final class InvalidProblemException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    private final transient @Nullable Bottleneck bottleneck;

    /**
     * Creates the exception.
     *
     * @param message a message that is fit to show to a user
     */
    public InvalidProblemException(String message) {
        super(message);
        bottleneck = null;
    }

    /**
     * Creates the exception for a problem that has no plan.
     *
     * @param message a message that is fit to show to a user
     * @param bottleneck the points that cannot be served
     */
    public InvalidProblemException(String message, Bottleneck bottleneck) {
        super(message);
        this.bottleneck = bottleneck;
    }

    /**
     * {@return the points that cannot be served, if the problem is infeasible} With three or more fixed marginals, a
     * problem can be infeasible without any.
     */
    public Optional<Bottleneck> bottleneck() {
        return Optional.ofNullable(bottleneck);
    }
}
