package dev.greenkhorn.internal.solver.concave;

import dev.greenkhorn.internal.solver.Vectors;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/** Preconditioned conjugate gradients, for the Newton steps. */
public final class ConjugateGradients {
    /** A matrix that is symmetric and positive definite. */
    public interface Matrix {
        /** Writes the product with a vector. */
        void multiply(double[] vector, double[] product);

        /** Divides a vector by an estimate of the matrix. */
        void precondition(double[] vector);
    }

    private ConjugateGradients() {}

    /** Divides a vector by a matrix, until the residual has fallen to a share of it or the steps run out. */
    public static void solve(Matrix matrix, double[] vector, double share, int most, BooleanSupplier stopped) {
        double[] residual = vector.clone();
        double[] guess = new double[vector.length];
        double[] direction = new double[vector.length];
        double[] product = new double[vector.length];
        Arrays.fill(vector, 0);
        double goal = share * Vectors.sumOfSizes(residual);
        double before = Double.POSITIVE_INFINITY;
        for (int step = 0; step < most && Vectors.sumOfSizes(residual) > goal && !stopped.getAsBoolean(); step++) {
            System.arraycopy(residual, 0, guess, 0, guess.length);
            matrix.precondition(guess);
            double now = Vectors.dot(residual, guess);
            for (int e = 0; e < guess.length; e++) {
                direction[e] = guess[e] + now / before * direction[e];
            }
            before = now;
            matrix.multiply(direction, product);
            double length = now / Vectors.dot(direction, product);
            if (!(length > 0 && length < Double.POSITIVE_INFINITY)) {
                return;
            }
            Vectors.add(vector, length, direction);
            Vectors.add(residual, -length, product);
        }
    }
}
