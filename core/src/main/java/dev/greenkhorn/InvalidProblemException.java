package dev.greenkhorn;

/** A problem or an option that cannot be solved as given. The message names the place and the value. */
public final class InvalidProblemException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    /**
     * Creates the exception.
     *
     * @param message a message that is fit to show to a user
     */
    public InvalidProblemException(String message) {
        super(message);
    }
}
