package dev.greenkhorn.internal.solver.concave;

import dev.greenkhorn.internal.solver.Blocks;
import dev.greenkhorn.internal.solver.SolveState;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/** Preconditioned conjugate gradients, for the Newton steps and for implicit differentiation. */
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
    public static void solve(Matrix matrix, double[] vector, double share, int most, SolveState state) {
        solve(matrix, vector, share, most, state.blocks(), state::isLimitMet);
    }

    /** The same outside a solve. It returns whether the residual fell that far. */
    public static boolean solve(Matrix matrix, double[] vector, double share, int most, Blocks blocks,
            BooleanSupplier stopped) {
        double[] residual = vector.clone();
        double[] guess = new double[vector.length];
        double[] direction = new double[vector.length];
        double[] product = new double[vector.length];
        Arrays.fill(vector, 0);
        double goal = share * blocks.sumOfSizes(residual);
        double before = Double.POSITIVE_INFINITY;
        for (int step = 0; step < most && blocks.sumOfSizes(residual) > goal && !stopped.getAsBoolean(); step++) {
            System.arraycopy(residual, 0, guess, 0, guess.length);
            matrix.precondition(guess);
            double now = blocks.dot(residual, guess);
            double kept = now / before;
            blocks.run(0, guess.length, (first, end) -> {
                for (int e = first; e < end; e++) {
                    direction[e] = guess[e] + kept * direction[e];
                }
            });
            before = now;
            matrix.multiply(direction, product);
            double length = now / blocks.dot(direction, product);
            if (!(length > 0 && length < Double.POSITIVE_INFINITY)) {
                return false;
            }
            blocks.add(vector, length, direction);
            blocks.add(residual, -length, product);
        }
        return blocks.sumOfSizes(residual) <= goal;
    }
}
