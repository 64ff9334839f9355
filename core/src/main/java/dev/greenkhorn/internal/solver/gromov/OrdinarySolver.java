package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.Potentials;
import dev.greenkhorn.Problem;
import java.util.Optional;

/**
 * Solves the ordinary problem of each step.
 *
 * @param <P> the caller's kind of result
 */
public interface OrdinarySolver<P extends SolvedPlan> {
    /** Solves on the job's clock. It throws {@code Overdue} if there was no time to measure a plan. */
    P solve(Problem problem, double tolerance, Optional<Potentials> warmStart);

    /** A solve at η = 0 with another plan of the same marginals, given in row-major order. */
    P withPlan(P solved, double[] plan);

    /** The work of all the solves so far. */
    double passes();
}
