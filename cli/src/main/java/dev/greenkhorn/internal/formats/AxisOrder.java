package dev.greenkhorn.internal.formats;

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

    public AxisOrder(boolean geographic) {
        this.geographic = geographic;
    }

    /** Whether the coordinates are latitude and longitude, which must come in that order. */
    public boolean isGeographic() {
        return geographic;
    }

    /**
     * Orders one file's coordinates. If they are geographic, latitude comes first. Otherwise they take the order of the
     * first file that had names, provided that the names are the same.
     */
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
