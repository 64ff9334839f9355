package dev.greenkhorn.internal.formats;

import java.util.List;
import java.util.function.IntFunction;

/**
 * One column of names for the points of a marginal.
 *
 * @param name the column's own name, which may be empty
 * @param texts the label of each point, by its index
 */
public record Labels(String name, IntFunction<String> texts) {
    public static List<Labels> of(List<String> texts) {
        return List.of(new Labels("", texts::get));
    }
}
