package dev.greenkhorn.internal.engine.contract;

/**
 * A table seen as a matrix of another shape: transposed, regrouped, or repeated along the marginals that it lacks.
 * Entry (i, j) is the table's entry in row {@code ofRows.rows[i] + ofColumns.rows[j]} and column
 * {@code ofRows.columns[i] + ofColumns.columns[j]}. So in a flat buffer its offset is one number for i plus one for j.
 * A caller makes each view once and never changes it, so a contractor may keep what it derives from one.
 *
 * @param table a place in the {@link Layout}
 */
public record View(int table, Steps ofRows, Steps ofColumns) {
    /** How far each row of a view, or each column, moves down the table's rows and along its columns. */
    public record Steps(int[] rows, int[] columns) {}

    /** Adds row i of this view of a table's entries to the start of an array. */
    public void addRow(double[][] entries, int i, double[] into) {
        int row = ofRows.rows[i];
        int column = ofRows.columns[i];
        int[] down = ofColumns.rows;
        int[] along = ofColumns.columns;
        for (int j = 0; j < down.length; j++) {
            into[j] += entries[row + down[j]][column + along[j]];
        }
    }
}
