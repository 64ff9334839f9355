package dev.greenkhorn.internal.formats.table;

import java.io.BufferedReader;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The start of a text as it was written, before any parser has removed quotes and comments.
 *
 * @param lines its lines, of which the last may be cut short
 * @param whole whether the text ends here
 */
record TextSample(List<String> lines, boolean whole) {
    private static final int CHARS = 1 << 16;
    /** A quoted cell that is no number with a comma, and later a digit outside quotes. */
    private static final Pattern NAMED_ROW =
            Pattern.compile("\"(?![-\\d.]*,[\\d,.]*\")[^\"]*+\"[,;|\\s](?:[^\"\\d]++|\"[^\"]*+\"){0,99}+\\d.*");

    /** Leaves the text unread. */
    static TextSample of(BufferedReader text) throws IOException {
        char[] sample = new char[CHARS];
        text.mark(sample.length + 1);
        int length = 0;
        for (int count = 0; count >= 0 && length < sample.length; length += Math.max(0, count)) {
            count = text.read(sample, length, sample.length - length);
        }
        text.reset();
        return new TextSample(new String(sample, 0, length).lines().toList(), length < CHARS);
    }

    /** The lines that are neither blank nor cut short. */
    List<String> fullLines() {
        return lines.subList(0, lines.size() - (whole ? 0 : 1)).stream().filter(line -> !line.isBlank()).toList();
    }

    /** Whether each row starts with a quoted cell, though its numbers are bare. R writes row names so. */
    boolean quotesRowNames() {
        List<String> rows = lines.stream().filter(line -> !line.isBlank() && !line.startsWith("#")).toList();
        return rows.size() > 1 && rows.get(0).startsWith("\"") && NAMED_ROW.matcher(rows.get(1)).matches()
                && fullLines().stream().filter(line -> !line.startsWith("#")).skip(1)
                        .allMatch(line -> NAMED_ROW.matcher(line).matches());
    }
}
