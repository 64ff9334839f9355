package dev.greenkhorn;

import org.jspecify.annotations.Nullable;

/** A device cannot run the solve. The message says why, and what would mend it. */
public final class DeviceUnavailableException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Takes a message that is fit to show to a user. */
    public DeviceUnavailableException(String message) {
        super(message);
    }

    /** Takes a message that is fit to show to a user, and the failure beneath it. */
    public DeviceUnavailableException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
