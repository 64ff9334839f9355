package dev.greenkhorn.internal.formats;

import dev.greenkhorn.cost.CostTensor;
import java.util.List;
import java.util.Optional;

/**
 * What was read from a file.
 *
 * @param <T> the kind of value
 * @param value the value
 * @param description which part of the file was taken as what, in words for the user
 * @param rowLabels the columns of labels that name the rows
 * @param columnLabels the names of the columns, if each column stands for a point, as in a cost matrix
 * @param grid the grid, if the file was read as one
 * @param groups the column by which the rows are to be split into several marginals
 */
public record Reading<T>(T value, String description, List<Labels> rowLabels, Optional<List<Labels>> columnLabels,
        Optional<Grid> grid, Optional<RowColumn> groups) {
    /**
     * The grid that a file was read as.
     *
     * @param shape the length of each axis
     * @param image whether the file was an image
     */
    public record Grid(int[] shape, boolean image) {}

    /** A value that is not to be split. */
    public Reading(T value, String description, List<Labels> rowLabels, Optional<List<Labels>> columnLabels,
            Optional<Grid> grid) {
        this(value, description, rowLabels, columnLabels, grid, Optional.empty());
    }

    /** A value that has no labels, and is not a grid. */
    public Reading(T value, String description) {
        this(value, description, List.of(), Optional.empty(), Optional.empty());
    }

    /** A sparse cost, with a note on where it came from. One that stores every pair is made dense, for any device. */
    public static Reading<CostTensor> ofSparse(CostTensor matrix, String note) {
        int[] shape = matrix.shape();
        long stored = matrix.storedEntries();
        if (stored == matrix.entries()) {
            double[] values = new double[(int) stored];
            matrix.read(0, values.length, values, 0);
            return new NumericArray(shape, values).asCosts("").withNote(note);
        }
        return new Reading<>(matrix, NumericArray.describe(shape) + " costs, of which " + stored
                + " are given and the rest forbidden" + note);
    }

    /** This reading, with more text at the end of its description. */
    public Reading<T> withNote(String note) {
        return new Reading<>(value, description + note, rowLabels, columnLabels, grid, groups);
    }

    /** This reading, with the column that splits its rows, if there is one. */
    public Reading<T> splitBy(Optional<RowColumn> column) {
        return new Reading<>(value, description, rowLabels, columnLabels, grid, column);
    }
}
