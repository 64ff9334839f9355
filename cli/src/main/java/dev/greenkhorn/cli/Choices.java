package dev.greenkhorn.cli;

import dev.greenkhorn.InvalidProblemException;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** Reads and writes the constants of an enum as the lower-case words of a flag. */
final class Choices {
    private Choices() {}

    static <E extends Enum<E>> E parse(String flag, String text, E[] choices) {
        for (E choice : choices) {
            if (choice.name().equalsIgnoreCase(text)) {
                return choice;
            }
        }
        throw new InvalidProblemException("unknown " + flag + " '" + text + "': use one of "
                + Arrays.stream(choices).map(Choices::word).collect(Collectors.joining(", ")));
    }

    static String word(Enum<?> choice) {
        return choice.name().toLowerCase(Locale.ROOT);
    }
}
