package dev.greenkhorn.files;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.Failure;
import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.util.Optional;

/** A file that cannot be read or written. The message names the file, the place and the value. */
public final class FileException extends RuntimeException implements Failure {
    private static final long serialVersionUID = 2;

    private final Message message;

    /**
     * Creates the exception.
     *
     * @param place the file, perhaps with a place in it
     * @param fault what is wrong, in parts as for {@link Message#of}
     */
    public FileException(Object place, Object... fault) {
        message = Message.of(place, ": ", Message.of(fault));
    }

    /**
     * Creates the exception for a failure of the system.
     *
     * @param place the file
     * @param action what could not be done
     * @param cause the failure
     */
    public FileException(Object place, String action, IOException cause) {
        super(cause);
        message = Message.of(place, ": " + action + ": " + reason(cause));
    }

    @Override
    public ErrorCode code() {
        return ErrorCode.BAD_FILE;
    }

    @Override
    public Optional<Setting> setting() {
        return message.settings().stream().findFirst();
    }

    @Override
    public Message message() {
        return message;
    }

    @Override
    public String getMessage() {
        return message.toString();
    }

    private static String reason(IOException cause) {
        if (cause instanceof NoSuchFileException) {
            return "no such file or folder";
        } else if (cause instanceof AccessDeniedException) {
            return "permission denied";
        } else if (cause instanceof FileAlreadyExistsException) {
            return "a file is in the way";
        } else if (cause instanceof EOFException) {
            return "it is cut off";
        }
        return String.valueOf(cause.getMessage());
    }
}
