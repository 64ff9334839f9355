package dev.greenkhorn.internal.solver.accelerated;

import java.util.Arrays;
import java.util.function.BooleanSupplier;

/**
 * A symmetric positive definite matrix, of which each row is held from its first entry up to the diagonal. The Cholesky
 * factor fits in the same envelope. See George and Liu, "Computer Solution of Large Sparse Positive Definite Systems",
 * 1981, chapter 4.
 */
final class EnvelopeCholesky {
    /** A pivot below this share of its diagonal entry has lost its digits. */
    private static final double LEAST_PIVOT = 1e-14;

    private final int[] firsts;
    private final double[][] rows;

    /** Makes a matrix of zeros, whose row i starts at the column {@code firsts[i]}. */
    EnvelopeCholesky(int[] firsts) {
        this.firsts = firsts;
        rows = new double[firsts.length][];
        Arrays.setAll(rows, i -> new double[i - firsts[i] + 1]);
    }

    /** Adds to an entry of the envelope, with j ≤ i. */
    void add(int i, int j, double value) {
        rows[i][j - firsts[i]] += value;
    }

    /** Replaces the matrix by its factor, and says whether that was done before it was told to stop. */
    boolean factor(BooleanSupplier stop) {
        for (int i = 0; i < rows.length; i++) {
            if (stop.getAsBoolean()) {
                return false;
            }
            double[] row = rows[i];
            for (int j = firsts[i]; j < i; j++) {
                row[j - firsts[i]] = (row[j - firsts[i]] - dot(i, j)) / diagonal(j);
            }
            double pivot = diagonal(i) - dot(i, i);
            row[row.length - 1] = Math.sqrt(pivot > LEAST_PIVOT * diagonal(i) ? pivot : diagonal(i));
        }
        return true;
    }

    /** Divides a vector by the matrix, once it has been factored. */
    void solve(double[] vector) {
        for (int i = 0; i < rows.length; i++) {
            for (int j = firsts[i]; j < i; j++) {
                vector[i] -= rows[i][j - firsts[i]] * vector[j];
            }
            vector[i] /= diagonal(i);
        }
        for (int i = rows.length - 1; i >= 0; i--) {
            vector[i] /= diagonal(i);
            for (int j = firsts[i]; j < i; j++) {
                vector[j] -= rows[i][j - firsts[i]] * vector[i];
            }
        }
    }

    private double diagonal(int i) {
        return rows[i][i - firsts[i]];
    }

    /** The product of rows i and j, over the columns before j. */
    private double dot(int i, int j) {
        double[] one = rows[i];
        double[] other = rows[j];
        int oneFirst = firsts[i];
        int otherFirst = firsts[j];
        double sum = 0;
        for (int c = Math.max(oneFirst, otherFirst); c < j; c++) {
            sum += one[c - oneFirst] * other[c - otherFirst];
        }
        return sum;
    }
}
