package dev.greenkhorn;

import java.util.Optional;
import java.util.OptionalDouble;

/** The state of a running solve. It is valid only during the listener's call. */
public interface Progress {
    /** The steps taken so far. */
    long iterations();

    /** The work so far, in visits to every entry of the cost tensor. */
    double passes();

    /** The solver's running estimate of {@link Solution#marginalError()}. */
    double marginalError();

    /** The time since the solve began. */
    double seconds();

    /** The η of the last step. Under {@link Method#AUTO} it may start above the problem's. */
    double eta();

    /**
     * How much the last step lowered KL(π*, π), which is the rise of {@link #dualObjective()} over η. For a projection
     * it is KL(a, r) over the batch. Under {@link Method#AUTO} a trial step may lose, and the first at each η has none.
     */
    default OptionalDouble gain() {
        return OptionalDouble.empty();
    }

    /**
     * A lower bound on the optimal {@link Solution#klObjective()} at {@link #eta()}, which it reaches at the optimum.
     * Empty for a barycenter, and while {@link Method#AUTO} solves a tree piece by piece. It takes O(Σ n_k).
     */
    default OptionalDouble dualObjective() {
        return OptionalDouble.empty();
    }

    /** A copy of the potentials, with 0 at the points of zero weight. Empty for a barycenter. */
    default Optional<Potentials> potentials() {
        return Optional.empty();
    }

    /** The number of points in {@link #batch()}. */
    default int batchSize() {
        return batch().length;
    }

    /** The marginal that the last step projected, counted from 0. */
    int marginal();

    /** The points that the last step projected, in ascending order. Points of zero weight are never among them. */
    int[] batch();
}
