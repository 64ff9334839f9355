package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.internal.geometry.Cutoff;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/**
 * The costs within one space, as the sum of a symmetric and an antisymmetric matrix.
 *
 * @param parts the symmetric part, and then the other unless it is only rounding
 */
record Relations(List<double[][]> parts) {
    /** An antisymmetric part below this share of the largest cost is a few roundings. */
    private static final double ROUNDING = 0x1p-50;

    /** The least and the greatest entry. */
    static DoubleSummaryStatistics range(double[][] matrix) {
        DoubleSummaryStatistics range = new DoubleSummaryStatistics();
        for (double[] row : matrix) {
            double least = row[0];
            double greatest = row[0];
            for (double entry : row) {
                least = entry < least ? entry : least;
                greatest = entry > greatest ? entry : greatest;
            }
            range.accept(least);
            range.accept(greatest);
        }
        return range;
    }

    /**
     * Splits a square matrix less a constant. The symmetric part takes its place.
     *
     * @param transposed whether to split its transpose instead
     */
    static Relations split(double[][] matrix, double shift, boolean transposed) {
        double size = 0;
        double skew = 0;
        for (int i = 0; i < matrix.length; i++) {
            Cutoff.check();
            for (int k = 0; k <= i; k++) {
                size = Math.max(size, Math.abs(matrix[i][k]));
                skew = Math.max(skew, Math.abs(matrix[i][k] - matrix[k][i]));
            }
        }
        boolean directed = skew > ROUNDING * size;
        double[][] odd = new double[directed ? matrix.length : 0][matrix.length];
        for (int i = 0; (skew > 0 || shift != 0) && i < matrix.length; i++) {
            Cutoff.check();
            for (int k = 0; k <= i; k++) {
                double half = (matrix[i][k] - matrix[k][i]) / 2;
                matrix[i][k] = matrix[i][k] - shift - half;
                matrix[k][i] = matrix[i][k];
                if (directed) {
                    odd[i][k] = transposed ? -half : half;
                    odd[k][i] = -odd[i][k];
                }
            }
        }
        return new Relations(directed ? List.of(matrix, odd) : List.<double[][]>of(matrix));
    }

    /** Σ_k (C_ik² + C_ki²)/2·r_k at each point i. */
    double[] squares(double[] masses) {
        double[] sums = new double[masses.length];
        for (double[][] part : parts) {
            for (int k = 0; k < masses.length; k++) {
                double[] row = part[k];
                double mass = masses[k];
                for (int i = 0; i < sums.length; i++) {
                    sums[i] += mass * row[i] * row[i];
                }
            }
        }
        return sums;
    }
}
