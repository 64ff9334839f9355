package dev.greenkhorn.internal.engine.contract;

/**
 * The matrix X whose entry (i, j) is rowTerms[i] + columnTerms[j] + the sum of that entry of each table. It is the
 * logarithm of an entrywise product, and need never be stored.
 *
 * @param tables places in the {@link Layout}; there may be none
 */
public record Operand(int[] tables, double[] rowTerms, double[] columnTerms) {
    /** The number of columns. */
    public int columns() {
        return columnTerms.length;
    }
}
