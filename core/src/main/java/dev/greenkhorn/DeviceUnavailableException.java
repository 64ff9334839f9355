package dev.greenkhorn;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A device cannot run the solve. The message says why, and how to fix it. */
public final class DeviceUnavailableException extends RuntimeException implements Failure {
    private static final long serialVersionUID = 1;

    /**
     * Creates the exception.
     *
     * @param message a message that is fit to show to a user
     */
    public DeviceUnavailableException(String message) {
        super(message);
    }

    /**
     * Creates the exception with its cause.
     *
     * @param message a message that is fit to show to a user
     * @param cause the failure that led to this one, or null
     */
    public DeviceUnavailableException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }

    @Override
    public ErrorCode code() {
        return ErrorCode.DEVICE_UNAVAILABLE;
    }

    @Override
    public Optional<Setting> setting() {
        return Optional.of(Setting.DEVICE);
    }

    @Override
    public Message message() {
        return Message.of(String.valueOf(getMessage()));
    }
}
