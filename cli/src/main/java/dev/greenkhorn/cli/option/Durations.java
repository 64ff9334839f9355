package dev.greenkhorn.cli.option;

import dev.greenkhorn.InvalidProblemException;
import java.time.Duration;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a length of time from a flag. */
final class Durations {
    private Durations() {}

    /** Seconds, or a number with one of the units ms, s, m, h and d. */
    static Duration parse(String flag, String text) {
        Matcher parts = Pattern.compile("(\\d{1,7}(?:\\.\\d*)?|\\.\\d+) ?(ms|s|m|min|h|d)?").matcher(text);
        if (!parts.matches()) {
            throw new InvalidProblemException(flag + " cannot use '" + text + "': give seconds, or a time such as 90s,"
                    + " 15m or 2h");
        }
        double millis = switch (Objects.requireNonNullElse(parts.group(2), "s")) {
            case "ms" -> 1;
            case "s" -> 1e3;
            case "h" -> 36e5;
            case "d" -> 864e5;
            default -> 6e4;
        };
        return Duration.ofMillis(Math.round(Double.parseDouble(parts.group(1)) * millis));
    }
}
