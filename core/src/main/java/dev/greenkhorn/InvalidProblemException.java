package dev.greenkhorn;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A problem or an option that cannot be solved as given. The message names the place and the value. */
public final class InvalidProblemException extends IllegalArgumentException implements Failure {
    private static final long serialVersionUID = 2;

    private final ErrorCode code;
    private final @Nullable Setting setting;
    private final Message message;
    private final @Nullable Bottleneck bottleneck;

    /**
     * Creates the exception, with the code {@link ErrorCode#INVALID_VALUE}.
     *
     * @param message a message that is fit to show to a user
     */
    public InvalidProblemException(String message) {
        this(ErrorCode.INVALID_VALUE, message);
    }

    /**
     * Creates the exception for a problem that has no plan.
     *
     * @param message a message that is fit to show to a user
     * @param bottleneck the points that cannot be served
     */
    public InvalidProblemException(String message, Bottleneck bottleneck) {
        this(ErrorCode.INFEASIBLE, null, Message.of(message), bottleneck);
    }

    /**
     * Creates the exception.
     *
     * @param code the kind of failure
     * @param parts the parts of a message that is fit to show to a user, as for {@link Message#of}
     */
    public InvalidProblemException(ErrorCode code, Object... parts) {
        this(code, null, Message.of(parts), null);
    }

    /**
     * Creates the exception for a setting whose value is not allowed.
     *
     * @param setting the setting at fault
     * @param parts the parts of a message that is fit to show to a user, as for {@link Message#of}
     */
    public InvalidProblemException(Setting setting, Object... parts) {
        this(ErrorCode.INVALID_VALUE, setting, Message.of(parts), null);
    }

    private InvalidProblemException(ErrorCode code, @Nullable Setting setting, Message message,
            @Nullable Bottleneck bottleneck) {
        super(message.toString());
        this.code = code;
        this.setting = setting;
        this.message = message;
        this.bottleneck = bottleneck;
    }

    /**
     * Names the setting at fault.
     *
     * @param atFault the setting
     * @return a copy whose {@link #setting()} is that one
     */
    public InvalidProblemException about(Setting atFault) {
        return new InvalidProblemException(code, atFault, message, bottleneck);
    }

    /** The same, with some words before its message that say where the fault lies. */
    InvalidProblemException within(Message place) {
        return new InvalidProblemException(code, setting, Message.of(place, message), bottleneck);
    }

    @Override
    public ErrorCode code() {
        return code;
    }

    @Override
    public Optional<Setting> setting() {
        return Optional.ofNullable(setting).or(() -> message.settings().stream().findFirst());
    }

    @Override
    public Message message() {
        return message;
    }

    /**
     * {@return the points that cannot be served, if the problem is infeasible} With three or more fixed marginals, a
     * problem can be infeasible without any.
     */
    public Optional<Bottleneck> bottleneck() {
        return Optional.ofNullable(bottleneck).or(message::bottleneck);
    }
}
