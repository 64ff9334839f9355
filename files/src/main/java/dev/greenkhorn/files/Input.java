package dev.greenkhorn.files;

import dev.greenkhorn.internal.formats.Labels;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * What an {@link InputReader} read, with an account of how it read it.
 *
 * @param <T> the kind of value
 */
public final class Input<T> {
    private final T value;
    private final List<String> readings;
    private final int[] shape;
    private final List<List<Labels>> labels;

    Input(T value, List<String> readings, int[] shape, IntFunction<List<Labels>> labelsOf) {
        this.value = value;
        this.readings = readings;
        this.shape = shape;
        labels = IntStream.range(0, shape.length).mapToObj(labelsOf).toList();
    }

    /** {@return what was read} */
    public T value() {
        return value;
    }

    /** {@return for each file, its name and which of its parts were taken as what} */
    public List<String> readings() {
        return readings;
    }

    /**
     * Gives the names that the files have for the points.
     *
     * @param marginal a marginal or an axis of a cost, counted from 0; it is 0 for one measure or array
     * @return for each column of labels, the label of each point; it is empty if the points have no labels
     */
    public List<List<String>> labels(int marginal) {
        return labels.get(marginal).stream()
                .map(column -> IntStream.range(0, shape[marginal]).mapToObj(column.texts()).toList()).toList();
    }

    List<Labels> labelColumns(int marginal) {
        return labels.get(marginal);
    }

    int[] shape() {
        return shape;
    }
}
