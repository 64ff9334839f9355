package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.solver.Vectors;
import java.util.Arrays;

/**
 * One cloud under squared distances, centred and turned to its principal axes. Each point x has the monomials
 * φ = (1, ‖x‖², x), and the duals φ* = (‖x‖², 1, −2x), so that ‖x − x'‖² = φ(x)·φ*(x').
 */
final class Cloud {
    /** The place of the first coordinate among the monomials. */
    static final int AXES = 2;

    private final double[][] points;
    private final double[] shares;
    private final double[][] monomials;

    /** Takes weights that total 1. */
    Cloud(double[][] points, double[] shares) {
        this.points = points;
        this.shares = shares;
        double[] centre = mean(points, shares);
        double[][] centred = Arrays.stream(points).map(double[]::clone).toArray(double[][]::new);
        Arrays.stream(centred).forEach(point -> Vectors.add(point, -1, centre));
        double[][] axes = Svd.of(products(centred, shares, centred)).left();
        for (double[] axis : axes) {
            // With its longer tail on the positive side, an axis points the same way in a turned copy.
            double skew = 0;
            for (int i = 0; i < points.length; i++) {
                skew += shares[i] * Math.pow(Vectors.dot(axis, centred[i]), 3);
            }
            System.arraycopy(Vectors.scaled(skew < 0 ? -1 : 1, axis), 0, axis, 0, axis.length);
        }
        monomials = new double[points.length][AXES + axes.length];
        for (int i = 0; i < points.length; i++) {
            monomials[i][0] = 1;
            monomials[i][1] = Vectors.dot(centred[i], centred[i]);
            for (int p = 0; p < axes.length; p++) {
                monomials[i][AXES + p] = Vectors.dot(axes[p], centred[i]);
            }
        }
    }

    /** Σ w_i·x_i. */
    static double[] mean(double[][] rows, double[] weights) {
        double[] mean = new double[rows[0].length];
        for (int i = 0; i < rows.length; i++) {
            Vectors.add(mean, weights[i], rows[i]);
        }
        return mean;
    }

    /** Σ w_i·x_i·y_iᵀ. */
    static double[][] products(double[][] x, double[] weights, double[][] y) {
        double[][] sums = new double[x[0].length][y[0].length];
        for (int i = 0; i < x.length; i++) {
            Cutoff.check();
            for (int p = 0; p < sums.length; p++) {
                Vectors.add(sums[p], weights[i] * x[i][p], y[i]);
            }
        }
        return sums;
    }

    static double squaredDistance(double[] x, double[] y) {
        double sum = 0;
        for (int p = 0; p < x.length; p++) {
            sum += (x[p] - y[p]) * (x[p] - y[p]);
        }
        return sum;
    }

    /** Turns moments Σ φ·ψᵀ into Σ φ*·ψ*ᵀ. */
    static double[][] dual(double[][] moments) {
        double[][] dual = new double[moments.length][moments[0].length];
        for (int p = 0; p < dual.length; p++) {
            for (int q = 0; q < dual[p].length; q++) {
                dual[p][q] = factor(p) * factor(q) * moments[p < AXES ? 1 - p : p][q < AXES ? 1 - q : q];
            }
        }
        return dual;
    }

    private static double factor(int p) {
        return p < AXES ? 1 : -2;
    }

    /** The monomials of each point, in a row. */
    double[][] monomials() {
        return monomials;
    }

    /** The number of monomials. */
    int width() {
        return monomials[0].length;
    }

    double within(int i, int k) {
        return squaredDistance(points[i], points[k]);
    }

    /** The mean of each monomial. */
    double[] means() {
        return mean(monomials, shares);
    }

    /** The mean square of each monomial, about its mean or about 0. */
    double[] squares(boolean aboutMean) {
        double[] means = aboutMean ? means() : new double[width()];
        double[] squares = new double[width()];
        for (int i = 0; i < monomials.length; i++) {
            for (int p = 0; p < squares.length; p++) {
                squares[p] += shares[i] * (monomials[i][p] - means[p]) * (monomials[i][p] - means[p]);
            }
        }
        return squares;
    }

    /** Σ r_i·φ_i·φ_iᵀ. */
    double[][] moments(double[] marginal) {
        return products(monomials, marginal, monomials);
    }

    /** The weight of each of the moments in the mean square of a form φᵀ·dual·ψ, from the squares of φ and of ψ. */
    static double[][] weightsInDual(double[] first, double[] second, double scale) {
        double[][] weights = new double[first.length][second.length];
        for (int p = 0; p < first.length; p++) {
            for (int q = 0; q < second.length; q++) {
                weights[p][q] = scale * scale * factor(p) * factor(q) * first[p] * second[q];
            }
        }
        return dual(weights);
    }
}
