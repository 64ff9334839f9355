package dev.greenkhorn;

import dev.greenkhorn.internal.solver.result.ImplicitGradients;
import java.util.Objects;
import java.util.Optional;

/**
 * The gradients of {@link Solution#transportCost()}, ⟨C,π⟩, between two marginals and at a fixed η. Immutable.
 *
 * <p>At a positive η the plan minimises the objective and not this cost, so the plan's own change counts. These are the
 * gradients that differentiating through POT's {@code sinkhorn2} approaches. At η = 0 they are those of the objective,
 * and where the optimum has a kink they are one of its subgradients. They hold only if the solve has converged.
 */
public final class TransportCostGradient {
    private final Solution solution;
    /** Empty at η = 0. */
    private final Optional<ImplicitGradients> implicit;

    TransportCostGradient(Solution solution, Optional<ImplicitGradients> implicit) {
        this.solution = solution;
        this.implicit = implicit;
    }

    /**
     * Computes the gradient in the weights of one marginal, under the conventions of {@link Solution#weightGradient}.
     *
     * @param k the marginal, 0 or 1
     * @return one derivative for each point
     * @throws IndexOutOfBoundsException if there is no such marginal
     */
    public double[] weights(int k) {
        Objects.checkIndex(k, 2);
        return implicit.map(found -> found.weights(k)).orElseGet(() -> solution.weightGradient(k));
    }

    /**
     * Computes the gradient in the points of one marginal. It visits each pair of points, and stores no matrix.
     *
     * @param k the marginal, 0 or 1
     * @return the gradient at each point, one in each row
     * @throws InvalidProblemException if the cost is a matrix
     * @throws IndexOutOfBoundsException if there is no such marginal
     */
    public double[][] points(int k) {
        Objects.checkIndex(k, 2);
        return implicit.map(found -> found.points(k)).orElseGet(() -> solution.pointGradient(k));
    }

    /** {@return the gradient in the entries of the cost, with a row for each point of the first marginal} */
    public double[][] costs() {
        double[][] plan = solution.plan().coupling(0, 1);
        return implicit.map(found -> found.costs(plan)).orElse(plan);
    }
}
