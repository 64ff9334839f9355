package dev.greenkhorn.internal.formats.table;

import static dev.greenkhorn.internal.formats.Tokens.LONGEST_NAME;
import static dev.greenkhorn.internal.formats.Tokens.skipDigits;

import dev.greenkhorn.internal.formats.Tokens;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What the text of one cell means. */
final class Cells {
    private static final Set<String> MISSING = Set.of("na", "n/a", "n.a.", "null", "none", "nil", "-", "--", "?", ".",
            "<na>", "missing", "#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!");
    /** The second line has the names that pandas, R and GIS programs give to row numbers. */
    private static final Pattern IDENTIFIER = Pattern.compile(
            "(?i:(.*[ _.-])?(id|name|label)|(id|label)[ _.-].*|index|idx|#|(ogc_)?fid|(g|o|u|geo|object|row)id_?"
            + "|unnamed[:._ ]+\\d+([._]\\d+){0,9}|level_\\d+|__index_level_\\d+__|\\.{3}\\d+|row[._]?names)"
            + "|.*[a-z]I[Dd]");
    private static final Pattern ORIGIN = Pattern.compile("(?i)(origins?|orig|from|sources?|src|row labels)"
            + "([ _./\\\\-]\\D*)?");
    private static final Pattern TOTAL = Pattern.compile("(?i)(grand )?(totals?|sum):?");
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

    static boolean isNumber(String cell) {
        return !Double.isNaN(Tokens.parse(cell));
    }

    static boolean isInteger(String cell) {
        int start = cell.startsWith("-") ? 1 : 0;
        return cell.length() > start && skipDigits(cell, start) == cell.length();
    }

    /** Whether a cell is an integer in any form, such as 7.0. */
    static boolean isWhole(String cell) {
        double value = Tokens.parse(cell);
        return Double.isFinite(value) && value == Math.rint(value);
    }

    /** Whether a number's one separator could be grouping thousands, as in 1,234. */
    static boolean mayBeGrouped(String number, int separator) {
        int start = Character.isDigit(number.charAt(0)) ? 0 : 1;
        return separator > start && separator - start <= 3 && number.charAt(start) != '0'
                && number.length() == separator + 4 && skipDigits(number, separator + 1) == number.length();
    }

    /** Whether a cell stands for a value that is not there. */
    static boolean isMissing(String cell) {
        String lower = cell.toLowerCase(Locale.ROOT);
        return MISSING.contains(lower) || lower.equals("nan") || lower.equals("-nan");
    }

    /** Whether a cell is plainly text: not a number, a number in a form that we do not read, or a missing one. */
    static boolean isWord(String cell) {
        return !cell.isEmpty() && !isNumber(cell) && !isMissing(cell)
                && (Character.isLetter(cell.charAt(0)) || cell.startsWith("...")
                        || !NUMBER_LIKE.matcher(cell).matches());
    }

    static boolean namesIdentifiers(String name) {
        return name.length() <= LONGEST_NAME && IDENTIFIER.matcher(name).matches();
    }

    /** Whether a name is usual for the first column of a cost matrix. */
    static boolean namesOrigins(String name) {
        return name.length() <= LONGEST_NAME && ORIGIN.matcher(name).matches();
    }

    static boolean namesTotal(String name) {
        return TOTAL.matcher(name).matches();
    }

    /** Whether a name may be that of row numbers, or of a quantity: a grid's row, a heat index. */
    static boolean mayNameCounter(String name) {
        return name.length() <= LONGEST_NAME && COUNTER.matcher(name).matches();
    }

    private static boolean isSpace(char c) {
        return c <= ' ' || Character.isSpaceChar(c) || c == 0xFEFF || c == 0x200B;
    }
}
