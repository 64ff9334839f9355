package dev.greenkhorn.internal.engine.contract;

import java.util.List;

/**
 * The matrix X whose entry (i, j) is rowTerms[i] + columnTerms[j] + the sum of that entry of each table and of each
 * view. It is the logarithm of an entrywise product, and need never be stored.
 *
 * @param tables places in the {@link Layout}, of tables that have the operand's own shape; there may be none
 * @param views of tables that no operation of the same run writes. With the tables, they are no more than the layout's.
 */
public record Operand(int[] tables, List<View> views, double[] rowTerms, double[] columnTerms) {
    /** An operand without views. */
    public Operand(int[] tables, double[] rowTerms, double[] columnTerms) {
        this(tables, List.of(), rowTerms, columnTerms);
    }

    /** The number of columns. */
    public int columns() {
        return columnTerms.length;
    }
}
