package dev.greenkhorn.cli.option;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Method;
import dev.greenkhorn.Precision;
import dev.greenkhorn.cli.report.TextReport;
import dev.greenkhorn.cost.Metric;
import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.Collectors;

/** Parses the word of a flag as a constant of an enum, and lists the words for shell completion. */
final class EnumWords {
    private EnumWords() {}

    static <E extends Enum<E>> E parse(String flag, String text, E[] choices) {
        for (E choice : choices) {
            if (choice.name().equalsIgnoreCase(text)) {
                return choice;
            }
        }
        throw new InvalidProblemException("unknown " + flag + " '" + text + "': use one of "
                + Arrays.stream(choices).map(TextReport::word).collect(Collectors.joining(", ")));
    }

    /** What the shell offers for a flag. picocli asks for a class of its own for each. */
    private abstract static class Words implements Iterable<String> {
        private final Enum<?>[] choices;

        Words(Enum<?>[] choices) {
            this.choices = choices;
        }

        @Override
        public Iterator<String> iterator() {
            return Arrays.stream(choices).map(TextReport::word).iterator();
        }
    }

    static final class Methods extends Words {
        Methods() {
            super(Method.values());
        }
    }

    static final class Precisions extends Words {
        Precisions() {
            super(Precision.values());
        }
    }

    static final class Metrics extends Words {
        Metrics() {
            super(Metric.values());
        }
    }
}
