package dev.greenkhorn.internal.problem;

import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * What a caller asks for, as the table in {@link Job} sees it.
 *
 * @param warmStart whether the options have a warm start
 * @param marginal the marginal that a query is about, or -1 if it is about no single one
 * @param gromovPlan whether a query is about the plan of a Gromov-Wasserstein solve
 */
record Request(Problem problem, Options options, boolean warmStart, int marginal, boolean gromovPlan) {
    GroundCost groundCost() {
        return GroundCost.of(problem.pointCost());
    }

    /** The penalty ρ of each marginal: +∞ if it is fixed, and 0 if it is free. */
    DoubleStream penalties() {
        return IntStream.range(0, problem.marginals().size()).mapToDouble(problem::penalty);
    }
}
