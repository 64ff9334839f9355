package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.internal.engine.Stop;
import java.util.Optional;

/**
 * The outer loop from one start.
 *
 * @param <P> the kind of plan
 */
interface Stepper<P extends SolvedPlan> {
    /** A solve has converged once its movement is at most this many times the tolerance. */
    double MOVEMENT_OVER_TOLERANCE = 10;
    /** The rounding of an objective, as a share of the terms that cancel in it. */
    double ROUNDING = 1e-14;

    /** Takes one step, and says why there should be no other, if there should not. The first is always kept. */
    Optional<Stop> advance();

    /** The last step that was kept. */
    Step<P> kept();

    /** Whether a solve was cut short by the job's clock. */
    static boolean wasCut(SolvedPlan plan) {
        return plan.stop() == Stop.CANCELLED || plan.stop() == Stop.TIME_LIMIT;
    }
}
