package dev.greenkhorn;

import java.util.Optional;
import java.util.OptionalDouble;

/** The state of a running solve. It is valid only during the listener's call. */
public interface Progress {
    /** {@return the steps taken so far} */
    long iterations();

    /** {@return the work so far, in visits to every entry of the cost tensor} */
    double passes();

    /** {@return the solver's running estimate of {@link Solution#marginalError()}} */
    double marginalError();

    /** {@return the time since the solve began, in seconds} */
    double seconds();

    /** {@return the η of the last step} Under {@link Method#AUTO} it may start above the problem's. */
    double eta();

    /**
     * {@return how much the last step lowered KL(π*, π), which is the rise of {@link #dualObjective()} over η} For a
     * projection it is KL(a, r) over the batch. Under {@link Method#AUTO} a trial step may have a negative gain,
     * and the first step at each η has none.
     */
    default OptionalDouble gain() {
        return OptionalDouble.empty();
    }

    /**
     * {@return a lower bound on the optimal {@link Solution#klObjective()} at {@link #eta()}, which it reaches at the
     * optimum} Empty for a barycenter, and while {@link Method#AUTO} solves a tree piece by piece. It takes O(Σ n_k).
     */
    default OptionalDouble dualObjective() {
        return OptionalDouble.empty();
    }

    /** {@return a copy of the potentials, with 0 at the points of zero weight} Empty for a barycenter. */
    default Optional<Potentials> potentials() {
        return Optional.empty();
    }

    /** {@return where a Gromov-Wasserstein solve stands, for a checkpoint} Empty for any other job. */
    default Optional<GromovState> gromovState() {
        return Optional.empty();
    }

    /** {@return the number of points in {@link #batch()}} */
    default int batchSize() {
        return batch().length;
    }

    /** {@return the marginal that the last step projected, counted from 0} */
    int marginal();

    /**
     * {@return the points that the last step projected, in ascending order} Points of zero weight are never among them.
     */
    int[] batch();
}
