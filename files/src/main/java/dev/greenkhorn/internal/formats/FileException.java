package dev.greenkhorn.internal.formats;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;

/** A file that cannot be read or written. The message names the file, the place and the value. */
public final class FileException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public FileException(String place, String fault) {
        super(place + ": " + fault);
    }

    public FileException(String place, String action, IOException cause) {
        super(place + ": " + action + ": " + reason(cause), cause);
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
