package dev.greenkhorn.internal.formats;

import dev.greenkhorn.internal.formats.table.Column;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;

/** Puts the coordinates of several files in one order, where their names tell it. */
public final class AxisOrder {
    private final boolean geographic;
    private List<String> names = List.of();

    AxisOrder(boolean geographic) {
        this.geographic = geographic;
    }

    /** Latitude first if geographic; else the order of the first file with names, if these are the same names. */
    public List<Column> order(List<Column> columns, boolean asListed) {
        List<Column> matched = order(columns, column -> column.name);
        return asListed && !geographic ? columns : matched;
    }

    /** The same, for anything that has a name. */
    public <T> List<T> order(List<T> columns, Function<T, String> nameOf) {
        List<String> own = columns.stream().map(column -> nameOf.apply(column).toLowerCase(Locale.ROOT)).toList();
        if (geographic && own.size() == 2 && own.get(0).matches("(.*[ _.])?(lon|lng).*")
                && own.get(1).matches("(.*[ _.])?lat.*")) {
            return List.of(columns.get(1), columns.get(0));
        }
        if (own.contains("") || Set.copyOf(own).size() < own.size()) {
            return columns;
        }
        names = names.isEmpty() ? own : names;
        Map<String, T> byName = new HashMap<>();
        for (int c = 0; c < own.size(); c++) {
            byName.put(own.get(c), columns.get(c));
        }
        return byName.keySet().equals(Set.copyOf(names))
                ? names.stream().map(name -> Objects.requireNonNull(byName.get(name))).toList() : columns;
    }
}
