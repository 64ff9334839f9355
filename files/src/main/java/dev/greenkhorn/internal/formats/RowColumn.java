package dev.greenkhorn.internal.formats;

import java.util.List;
import java.util.function.IntFunction;

/**
 * A column that says something about each point, such as its day.
 *
 * @param name the column's name
 * @param texts its value in each row, which is empty where it is missing
 * @param order its values in the order that the file gives them, as for ordered categories; or none
 * @param place how a message points to a row's value
 */
public record RowColumn(String name, IntFunction<String> texts, List<String> order, IntFunction<String> place) {
    /** A column of numbers, in which NaN is a missing one. */
    public static RowColumn of(String name, double[] values, IntFunction<String> place) {
        return new RowColumn(name, i -> Tokens.format(values[i]), List.of(), place);
    }
}
