package dev.greenkhorn.internal.formats;

import com.fasterxml.jackson.core.io.NumberInput;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Numbers and names in text, as every format reads them and as messages show them. */
public final class Tokens {
    /** Longer text is never matched against the patterns for names, which would be slow on it. */
    public static final int LONGEST_NAME = 200;
    private static final int MOST_LISTED = 12;
    private static final Pattern WEIGHT = Pattern.compile("(?i)(weights?|mass(es)?) *([(\\[].*[)\\]])?");

    private Tokens() {}

    /** The number in a cell, with a decimal point or comma, or NaN if there is none. */
    public static double parse(String cell) {
        String text = cell.replace('−', '-').replace(',', '.');
        int start = text.startsWith("-") || text.startsWith("+") ? 1 : 0;
        int end = skipDigits(text, start);
        int count = end - start;
        if (text.startsWith(".", end)) {
            int fraction = end + 1;
            end = skipDigits(text, fraction);
            count += end - fraction;
        }
        if (count == 0) {
            String word = text.substring(start);
            if (word.equalsIgnoreCase("inf") || word.equalsIgnoreCase("infinity") || word.equals("∞")) {
                return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
            }
            return Double.NaN;
        }
        if (text.startsWith("e", end) || text.startsWith("E", end)) {
            int exponent = text.startsWith("-", end + 1) || text.startsWith("+", end + 1) ? end + 2 : end + 1;
            end = skipDigits(text, exponent) > exponent ? skipDigits(text, exponent) : -1;
        }
        return end == text.length() ? NumberInput.parseDouble(text, true) : Double.NaN;
    }

    /** A number as a label: without decimals if it is whole, and empty if it is NaN. */
    public static String format(double value) {
        return Double.isNaN(value) ? "" : value == Math.rint(value) && Math.abs(value) < 1e15
                ? Long.toString((long) value) : Double.toString(value);
    }

    /** Whether a column or property of this name holds weights. */
    public static boolean namesWeights(String name) {
        return name.length() <= LONGEST_NAME && WEIGHT.matcher(name).matches();
    }

    /** A cell as a message shows it: short, and without control characters. */
    public static String quote(String cell) {
        return "'" + (cell.length() > 40 ? cell.substring(0, 40) + "..." : cell).replaceAll("\\p{Cc}", "?") + "'";
    }

    /** The first few names, quoted and separated by commas. */
    public static String list(List<String> names) {
        return names.stream().limit(MOST_LISTED).map(Tokens::quote)
                .collect(Collectors.joining(", ", "", names.size() > MOST_LISTED ? ", ..." : ""));
    }

    /** The index of the first character, at or after {@code from}, that is not a digit. */
    public static int skipDigits(String text, int from) {
        int end = from;
        while (end < text.length() && text.charAt(end) >= '0' && text.charAt(end) <= '9') {
            end++;
        }
        return end;
    }
}
