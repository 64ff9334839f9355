package dev.greenkhorn.internal.formats.table;

import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.Tokens;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Finds the columns that a flag lists: names, numbers counted from 1, and ranges such as 2-5 or 2-. */
final class ColumnSelection {
    private ColumnSelection() {}

    /** The indices of the listed columns, in the flag's order. An item is tried as a name first, then as a number. */
    static List<Integer> of(String file, Setting flag, String list, List<String> names, int width) {
        List<Integer> chosen = new ArrayList<>();
        for (String item : named(list, names).isEmpty() ? Dialect.COMMA.cells(list) : List.of(list)) {
            // Above a pivot table, a column of costs may be named 1. It is not the column of labels that is meant.
            List<Integer> found = flag == Setting.LABEL_COLUMNS && isPosition(item, names.size())
                    && !Cells.isNumber(names.get(Integer.parseInt(item) - 1)) ? List.of() : named(item, names);
            if (found.size() > 1) {
                throw new FileException(file, flag, " names " + Tokens.quote(item) + ", as " + found.size()
                        + " columns do; give its number, counted from 1");
            } else if (found.isEmpty() && item.matches("[1-9]\\d{0,8}(-\\d{0,9})?")) {
                String[] ends = item.split("-", -1);
                int last = item.endsWith("-") ? width : Integer.parseInt(ends[ends.length - 1]);
                found = IntStream.range(Integer.parseInt(ends[0]) - 1, last > width ? 0 : last).boxed().toList();
            }
            if (found.isEmpty()) {
                throw new FileException(file, flag, " names " + Tokens.quote(item) + ", but its " + width + " columns "
                        + (names.isEmpty() ? "have no names" : "are " + Tokens.list(names))
                        + "; give names, or numbers counted from 1, and ", Message.naming(flag, "FILE=..."),
                        " for one file alone");
            }
            chosen.addAll(found);
        }
        if (chosen.isEmpty() || chosen.stream().distinct().count() < chosen.size()) {
            throw new FileException(file, flag, " must list columns, each of them once, not " + Tokens.quote(list));
        }
        return chosen;
    }

    /** The one column by which a table is split, which can be neither a coordinate nor the weights. */
    static Column splitting(Table table, String name, List<Column> coordinates, List<Column> weight) {
        List<Integer> found = of(table.file, Setting.SPLIT_BY, name, table.names(), table.columns.size());
        Column column = table.columns.get(found.get(0));
        if (found.size() > 1 || coordinates.contains(column) || weight.contains(column)) {
            throw new FileException(table.file, Setting.SPLIT_BY, " must name one column, which is in neither ",
                    Setting.COLUMNS, " nor ", Setting.WEIGHT_COLUMN);
        }
        return column;
    }

    /** Whether a list could be read as names or as positions, and would then mean other columns. */
    static boolean isAmbiguous(String list, List<String> names) {
        List<String> items = Dialect.COMMA.cells(list);
        return items.stream().allMatch(item -> isPosition(item, names.size())) && items.stream()
                .anyMatch(item -> names.contains(item) && names.indexOf(item) != Integer.parseInt(item) - 1);
    }

    private static boolean isPosition(String item, int width) {
        return item.matches("[1-9]\\d{0,8}") && Integer.parseInt(item) <= width;
    }

    private static List<Integer> named(String name, List<String> names) {
        List<Integer> alike = IntStream.range(0, name.isEmpty() ? 0 : names.size())
                .filter(c -> names.get(c).equalsIgnoreCase(name)).boxed().toList();
        List<Integer> exact = alike.stream().filter(c -> names.get(c).equals(name)).toList();
        return exact.isEmpty() ? alike : exact;
    }
}
