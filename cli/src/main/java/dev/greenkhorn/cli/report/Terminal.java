package dev.greenkhorn.cli.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Tells whether standard error is a terminal. */
final class Terminal {
    private Terminal() {}

    /** Java has no such test, so this asks Linux, and elsewhere goes by standard input and output. */
    static boolean isStandardError() {
        if ("dumb".equals(System.getenv("TERM"))) {
            return false;
        }
        try {
            String target = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
            return target.startsWith("/dev/pts/") || target.startsWith("/dev/tty");
        } catch (IOException e) {
            // JDK 22 to 24 give a console even when the streams are redirected.
            int jdk = Runtime.version().feature();
            return (jdk < 22 || jdk > 24) && Optional.ofNullable(System.console()).isPresent();
        }
    }
}
