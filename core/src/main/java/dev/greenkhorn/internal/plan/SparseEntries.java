package dev.greenkhorn.internal.plan;

import java.util.Arrays;

/**
 * The entries of a plan between two marginals that are not 0, in an engine's indices. Nobody changes its arrays.
 *
 * @param points by marginal and entry; no pair occurs twice
 * @param masses by entry
 */
public record SparseEntries(int[][] points, double[] masses) {
    /** The plan's marginal k, which has this many points. A point may have a million entries, so sums are Kahan's. */
    public double[] marginal(int k, int size) {
        double[] marginal = new double[size];
        double[] excess = new double[size];
        for (int e = 0; e < masses.length; e++) {
            int j = points[k][e];
            double term = masses[e] - excess[j];
            double sum = marginal[j] + term;
            excess[j] = (sum - marginal[j]) - term;
            marginal[j] = sum;
        }
        return marginal;
    }

    /** Gathers entries. */
    public static final class Builder {
        private final int[][] points = {new int[16], new int[16]};
        private double[] masses = new double[16];
        private int count;

        /** Adds an entry, unless its mass is 0. */
        public void add(int row, int column, double mass) {
            if (count == masses.length) {
                masses = Arrays.copyOf(masses, 2 * count);
                Arrays.setAll(points, k -> Arrays.copyOf(points[k], 2 * count));
            }
            points[0][count] = row;
            points[1][count] = column;
            masses[count] = mass;
            count += mass > 0 ? 1 : 0;
        }

        /** The entries so far. */
        public SparseEntries build() {
            return new SparseEntries(new int[][] {Arrays.copyOf(points[0], count), Arrays.copyOf(points[1], count)},
                    Arrays.copyOf(masses, count));
        }
    }
}
