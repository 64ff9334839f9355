package dev.greenkhorn.internal.solver.gromov;

import java.util.SplittableRandom;

/**
 * Two spaces, and any cost M between them. The gradient of the distortion E at a plan is fixed by a vector, the
 * <em>state</em>, which is linear in the plan. So states can be scaled and mixed. Indices are the user's, with the
 * points of zero weight.
 */
interface Spaces {
    /**
     * What the outer loop needs to know of a plan, whatever its marginals and mass.
     *
     * @param state a new array
     * @param gromovCost E(π), without α
     * @param transportCost ⟨M,π⟩ without 1 − α, or 0 if there is no M
     */
    record Reading(double[] state, double gromovCost, double transportCost) {}

    /** Reads a plan. */
    Reading read(Coupling plan);

    /** The cost (1 − α)·M + α·∇E of the step from a state. The caller may change the state afterwards. */
    LinearCost linearise(double[] state);

    /**
     * A weight for each entry of a state, such that Σ w·Δ² is about the mean square under a⊗b of the change in ∇E.
     * Terms of one point of a fixed marginal move no plan, and may be left out. The caller does not change it.
     */
    double[] stateWeights();

    /** A weight c for an entry of a state, such that |⟨Δ∇E, Δπ⟩| ≤ Σ c·Δ² between plans of equal marginals. */
    default double curvature(int entry) {
        return Double.POSITIVE_INFINITY;
    }

    /** The cost from point i to point k within one space, which is 0 or 1. */
    double within(int space, int i, int k);

    /** The state of a further start, as of a plan of mass 1. They are counted from 0, and asked for in order. */
    double[] restart(int index, SplittableRandom random);
}
