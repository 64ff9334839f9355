package dev.greenkhorn;

import java.util.Optional;

/** What each of Greenkhorn's exceptions tells a program, so that it need not read the exception's text. */
public interface Failure {
    /** {@return the kind of failure} */
    ErrorCode code();

    /** {@return the setting at fault, or else the first that the message advises changing} */
    Optional<Setting> setting();

    /** {@return what went wrong and what to do, for a front end to show in its own {@link Wording}} */
    Message message();
}
