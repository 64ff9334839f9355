package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Setting;
import java.util.Locale;
import java.util.regex.Pattern;

/** The decimal mark of a table. Only when it is known can the other mark be taken to group thousands. */
enum DecimalMark {
    EITHER, POINT, COMMA;

    /** Groups of three, or of two before the last as in India. */
    private static final String GROUPS = "[-+−]?[1-9]\\d{0,2}([%s'’\\h])(?:\\d{2,3}\\1){0,9}\\d{3}(?:[%s]\\d*)?";
    private static final Pattern BEFORE_POINT = Pattern.compile(GROUPS.replaceFirst("%s", ",").replace("%s", "."));
    private static final Pattern BEFORE_COMMA = Pattern.compile(GROUPS.replaceFirst("%s", ".").replace("%s", ","));
    private static final Pattern MARKS = Pattern.compile("['’\\h]");

    static DecimalMark named(String name) {
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "point", "dot", "." -> POINT;
            case "comma", "," -> COMMA;
            default -> throw new InvalidProblemException(Setting.DECIMAL, "unknown ", Setting.DECIMAL,
                    " '" + name + "': use point or comma");
        };
    }

    /** Whether a cell is a number with grouped thousands, under one mark or the other. */
    static boolean isGrouped(String cell) {
        return BEFORE_POINT.matcher(cell).matches() || BEFORE_COMMA.matcher(cell).matches();
    }

    /** Removes thousands separators. A cell with the wrong decimal mark is altered so that it fails to parse. */
    String plain(String cell) {
        if (this == EITHER) {
            return cell;
        }
        String other = this == POINT ? "," : ".";
        if ((this == POINT ? BEFORE_POINT : BEFORE_COMMA).matcher(cell).matches()) {
            return MARKS.matcher(cell.replace(other, "")).replaceAll("");
        }
        return cell.contains(other) && Cells.isNumber(cell) ? cell + ";" : cell;
    }
}
