package dev.greenkhorn.internal.solver.concave;

/**
 * Minus the Hessian of a {@link ConcaveDual} at a point, summed over a short list of the plan's entries. Most are
 * never formed, since {@link ConjugateGradients} need only their products.
 */
public interface Hessian {
    /** The iterations that a solve may take, and how many more for each unknown under a diagonal preconditioner. */
    int MOST_ITERATIONS = 40;
    int ITERATIONS_PER_UNKNOWN = 3;

    /** The share of the plan's mass that the entries miss. */
    double missing();

    /** Adds a ridge to the diagonal, and prepares to solve. */
    void factor(double[] ridge);

    /** Divides a vector by the matrix, until the residual has fallen to a share of it. */
    void solve(double[] vector, double share);
}
