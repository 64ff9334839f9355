package dev.greenkhorn.internal.formats.table;

import com.fasterxml.jackson.core.io.NumberInput;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What the text of one cell means. */
public final class Cells {
    /** Longer text has no role, which keeps the patterns from crawling over it. */
    static final int LONGEST_NAME = 200;
    private static final Set<String> MISSING = Set.of("na", "n/a", "n.a.", "null", "none", "nil", "-", "--", "?", ".",
            "<na>", "missing", "#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!");
    private static final Pattern WEIGHT = Pattern.compile("(?i)(weights?|mass(es)?) *([(\\[].*[)\\]])?");
    private static final Pattern IDENTIFIER = Pattern.compile(
            "(?i:(.*[ _.-])?(id|name|label)|(id|label)[ _.-].*|index|idx|#|unnamed: \\d+)|.*[a-z]I[Dd]");
    private static final Pattern COUNTER = Pattern.compile("(?i)(.*[ _.-])?(row|index|idx|no|nr|number|key)\\.?");
    /** Digits among separators, brackets or a currency sign, perhaps with a short unit. Dates do not match. */
    private static final Pattern NUMBER_LIKE = Pattern.compile("[-+\\p{Pd}\\p{Sc}(\\[{<>~='\" .,]*+\\p{Nd}"
            + "(?:[\\p{Nd}.,;|'’_\\h]++|[eEdD][-+]?\\d|(?<=[,;|\\h])[-+]){0,99}+[\\p{L}°%\\p{Sc}]{0,3}[-)\\]}\",;]*");

    private Cells() {}

    /** Without the white space around it, no-break and zero-width spaces included. */
    static String trim(String cell) {
        int from = 0;
        int to = cell.length();
        while (from < to && isSpace(cell.charAt(from))) {
            from++;
        }
        while (from < to && isSpace(cell.charAt(to - 1))) {
            to--;
        }
        return cell.substring(from, to);
    }

    /** The number in a cell, with a decimal point or comma, or NaN if there is none. */
    public static double parse(String cell) {
        String text = cell.replace('−', '-').replace(',', '.');
        int start = text.startsWith("-") || text.startsWith("+") ? 1 : 0;
        int end = digits(text, start);
        int count = end - start;
        if (text.startsWith(".", end)) {
            int fraction = end + 1;
            end = digits(text, fraction);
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
            end = digits(text, exponent) > exponent ? digits(text, exponent) : -1;
        }
        return end == text.length() ? NumberInput.parseDouble(text, true) : Double.NaN;
    }

    static boolean isNumber(String cell) {
        return !Double.isNaN(parse(cell));
    }

    static boolean isInteger(String cell) {
        int start = cell.startsWith("-") ? 1 : 0;
        return cell.length() > start && digits(cell, start) == cell.length();
    }

    /** Whether a number's one separator could be grouping thousands, as in 1,234. */
    static boolean mayBeGrouped(String number, int separator) {
        int start = Character.isDigit(number.charAt(0)) ? 0 : 1;
        return separator > start && separator - start <= 3 && number.charAt(start) != '0'
                && number.length() == separator + 4 && digits(number, separator + 1) == number.length();
    }

    /** Whether a cell stands for a value that is not there. */
    static boolean isMissing(String cell) {
        String lower = cell.toLowerCase(Locale.ROOT);
        return MISSING.contains(lower) || lower.equals("nan") || lower.equals("-nan");
    }

    /** Whether a cell is plainly text: not a number, a number in a form that we do not read, or a missing one. */
    static boolean isWord(String cell) {
        return !cell.isEmpty() && !isNumber(cell) && !isMissing(cell)
                && (Character.isLetter(cell.charAt(0)) || !NUMBER_LIKE.matcher(cell).matches());
    }

    public static boolean namesWeights(String name) {
        return name.length() <= LONGEST_NAME && WEIGHT.matcher(name).matches();
    }

    static boolean namesIdentifiers(String name) {
        return name.length() <= LONGEST_NAME && IDENTIFIER.matcher(name).matches();
    }

    /** Whether a name may be that of row numbers, or of a quantity: a grid's row, a heat index. */
    static boolean mayNameCounter(String name) {
        return name.length() <= LONGEST_NAME && COUNTER.matcher(name).matches();
    }

    /** A cell as a message shows it: short, and without control characters. */
    public static String quote(String cell) {
        return "'" + (cell.length() > 40 ? cell.substring(0, 40) + "..." : cell).replaceAll("\\p{Cc}", "?") + "'";
    }

    private static boolean isSpace(char c) {
        return c <= ' ' || Character.isSpaceChar(c) || c == 0xFEFF || c == 0x200B;
    }

    private static int digits(String text, int from) {
        int end = from;
        while (end < text.length() && text.charAt(end) >= '0' && text.charAt(end) <= '9') {
            end++;
        }
        return end;
    }
}
