package dev.greenkhorn.internal.solver.columns;

import dev.greenkhorn.internal.problem.InfeasibleException;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.exact.ExactOutcome;
import java.util.List;
import java.util.Optional;

/** Finds the unregularised optimum of any number of fixed marginals, with bounds that hold whenever it stops. */
public final class ColumnSolver {
    private ColumnSolver() {}

    /**
     * Solves as far as the settings allow. A step is one linear program and its pricing. The outcome's potentials are in
     * the cost's units, and their sum is at most the cost on every tuple. Its {@code passes} count the oracle's calls.
     *
     * @param weights by marginal and point. They are positive, and the marginals have one total up to rounding.
     * @param start potentials to start from, in the cost's units
     * @param tuples tuples to list from the start, which may be none
     * @throws InfeasibleException if no plan avoids the forbidden tuples
     */
    public static ExactOutcome solve(double[][] weights, PricingOracle oracle, Optional<double[][]> start,
            List<int[]> tuples, SolveSettings settings) {
        throw new UnsupportedOperationException("no solver of linear programs is installed");
    }
}
