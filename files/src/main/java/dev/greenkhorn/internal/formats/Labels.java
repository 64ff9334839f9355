package dev.greenkhorn.internal.formats;

import java.util.List;
import java.util.function.IntFunction;

/**
 * One column of names for the points of a marginal.
 *
 * @param name the column's own name, which may be empty
 * @param texts the label of each point, by its index
 * @param ordered false if the file leaves the order of the points open, as a list of pairs does
 * @param fromPairs whether the names come from a list of pairs, which cannot name a point that has no pair
 */
public record Labels(String name, IntFunction<String> texts, boolean ordered, boolean fromPairs) {
    public Labels(String name, IntFunction<String> texts) {
        this(name, texts, true, false);
    }

    public static List<Labels> of(List<String> texts) {
        return List.of(new Labels("", texts::get));
    }
}
