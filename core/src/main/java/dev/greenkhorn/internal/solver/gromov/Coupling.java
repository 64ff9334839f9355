package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.internal.plan.PlanEntry;
import java.util.List;
import java.util.Optional;

/** A plan between two spaces, in the user's indices. */
public interface Coupling {
    /** The mass at each point of space 0 or 1. The caller does not change it. */
    double[] marginal(int k);

    /** π·V, for a matrix V with a row for each point of the second space. */
    double[][] apply(double[][] values);

    /** All the entries in row-major order, in a new array. */
    double[] toArray();

    /** The entries that are not 0, if the plan is a short list of them. */
    default Optional<List<PlanEntry>> entries() {
        return Optional.empty();
    }
}
