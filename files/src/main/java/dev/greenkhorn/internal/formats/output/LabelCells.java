package dev.greenkhorn.internal.formats.output;

import dev.greenkhorn.internal.formats.Labels;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The label columns at the end of a CSV file's rows. Every cell comes with the comma before it. */
public final class LabelCells {
    /** Words that a spreadsheet takes for a date or a truth value, or pandas for a missing value or a number. */
    private static final Pattern CONVERTED = Pattern.compile("(?i)true|false|wahr|falsch|vrai|faux|n/?a|nan|null|none"
            + "|inf(inity)?|(jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"
            + "(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?[-./, ]*+\\d[-./,:\\d apm]*+");

    /** A number that is no formula, and that every reader writes back as it is: no leading zero, and few digits. */
    private static final Pattern PLAIN_NUMBER =
            Pattern.compile("(?!-0$)-?(?=(\\.?\\d){1,15}$)(0|[1-9]\\d*)(\\.(0|\\d*[1-9]))?");

    private final Map<String, Labels> columns = new LinkedHashMap<>();

    /** Label columns whose headings are the stem followed by their own names. */
    public LabelCells(String stem, List<Labels> labels) {
        for (Labels column : labels) {
            String own = column.name().replaceAll("[^\\p{L}\\p{M}\\p{N}]+", "_").replaceAll("^_|_$", "");
            String name = own.isEmpty() || own.equalsIgnoreCase("label") ? stem : stem + "_" + own;
            while (columns.containsKey(name)) {
                name += "_" + (columns.size() + 1);
            }
            columns.put(name, column);
        }
    }

    /** The label columns of several marginals side by side, as label_1, label_2 and so on. */
    static List<LabelCells> numbered(List<List<Labels>> marginals) {
        List<LabelCells> cells = new ArrayList<>();
        marginals.forEach(labels -> cells.add(new LabelCells("label_" + (cells.size() + 1), labels)));
        return cells;
    }

    List<String> names() {
        return List.copyOf(columns.keySet());
    }

    public String header() {
        return columns.isEmpty() ? "" : "," + String.join(",", columns.keySet());
    }

    /** The cells of a point, which are empty for the index −1. */
    public String of(int index) {
        return columns.isEmpty() ? "" : of(index, names());
    }

    /** The cells of a point under these column names. A column that is missing here gives an empty cell. */
    String of(int index, List<String> names) {
        StringBuilder cells = new StringBuilder();
        for (String name : names) {
            Labels column = columns.get(name);
            cells.append(',').append(column == null || index < 0 ? "" : cell(column.texts().apply(index)));
        }
        return cells.toString();
    }

    /** Quotes do not stop a spreadsheet from converting a cell, but an apostrophe before it does. */
    public static String defused(String label) {
        boolean safe = label.isEmpty() || PLAIN_NUMBER.matcher(label).matches()
                || (Character.isLetter(label.codePointAt(0)) && !CONVERTED.matcher(label).matches());
        return safe ? label : "'" + label;
    }

    /** A label as a cell of a CSV file. */
    public static String cell(String label) {
        String text = defused(label);
        return text.chars().anyMatch(c -> c < ' ' || ",;\"#".indexOf(c) >= 0) ? '"' + text.replace("\"", "\"\"") + '"'
                : text;
    }
}
