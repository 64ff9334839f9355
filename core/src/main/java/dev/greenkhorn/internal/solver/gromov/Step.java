package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.GromovState;
import dev.greenkhorn.Potentials;
import java.util.Arrays;

/**
 * The plan of one step of the outer loop, with its figures.
 *
 * @param <P> the kind of plan
 * @param image where a plain step from this plan starts, laid out as {@link Linearisation} says
 * @param merit the objective, corrected to first order for the error of the marginals
 * @param linearValue the cost of the plan under the gradient that it was solved for
 * @param movement as {@code GromovSolution.movement}
 * @param information KL of the plan from the product of its marginals, both scaled to total 1
 */
public record Step<P extends SolvedPlan>(P plan, double eta, double[] image, double gromovCost, double transportCost,
        double objective, double merit, double linearValue, double movement, double information) {
    /** What a later solve can start from. */
    public GromovState state(long steps) {
        int second = image.length - plan.marginal(1).length;
        int first = second - plan.marginal(0).length;
        double unit = eta == 0 ? 1 : eta;
        return GromovState.of(Arrays.copyOf(image, first), Potentials.of(eta,
                Arrays.stream(image, first, second).map(f -> f / unit).toArray(),
                Arrays.stream(image, second, image.length).map(g -> g / unit).toArray()), steps);
    }

    /** The same plan, with what has since been learnt of it. */
    Step<P> revised(double newGromovCost, double newObjective, double newMovement) {
        return new Step<>(plan, eta, image, newGromovCost, transportCost, newObjective, newObjective, linearValue,
                newMovement, information);
    }
}
