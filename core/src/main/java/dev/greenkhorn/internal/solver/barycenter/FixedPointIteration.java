package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.Decision.Topic;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.solver.EpsilonSchedule;
import dev.greenkhorn.internal.solver.PrecisionPolicy;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;

/**
 * Repeats a barycenter's projections, with no line search. That is the cyclic method. It also serves a debiased
 * barycenter, which is a saddle point and not a maximum: a minimum in d, and a maximum in the potentials. For that the
 * default method adds ε-scaling and {@link Extrapolation}.
 */
final class FixedPointIteration {
    /** Each stage of ε-scaling is solved to this error. */
    private static final double STAGE_ERROR = 0.01;
    private static final double NEAR_ROUNDING = 1e-11;
    /** The rounds to wait for a smaller error: near rounding, and elsewhere. */
    private static final int SHORT_WAIT = 100;
    private static final int LONG_WAIT = 100_000;

    private final BarycenterDual dual;
    private final BarycenterState state;
    private final boolean accelerated;
    private final BarycenterDual.Point point;
    private final double[] image;
    private final double[] masses;

    FixedPointIteration(BarycenterDual dual, boolean accelerated) {
        this.dual = dual;
        this.accelerated = accelerated;
        state = dual.state();
        point = dual.newPoint();
        image = new double[state.potentials.length];
        masses = new double[image.length];
    }

    /** Takes rounds until the solve stops. Only the accelerated iteration follows the schedule. */
    Stop solve(EpsilonSchedule schedule) {
        state.decide(Topic.METHOD, accelerated ? "extrapolated projections" : "cyclic",
                accelerated ? "a debiased barycenter has no concave dual" : "the options ask for it");
        if (accelerated && state.isLimitMet()) {
            state.owe(schedule.eta());
        }
        for (EpsilonSchedule left = schedule; accelerated && !left.isEmpty() && !state.isLimitMet();
                left = left.longerBy(-1)) {
            state.enterStage(left, "the cost is large beside the problem's eta");
            iterate(STAGE_ERROR);
        }
        if (!state.isLimitMet()) {
            state.enterStage(EpsilonSchedule.none(state.targetEta()), "it is the problem's own");
        }
        if (state.isSingle()) {
            iterate(Math.max(state.tolerance(), PrecisionPolicy.BARYCENTER_FLOOR));
            state.useDouble("the rounds in single precision have ended");
        }
        double goal;
        do {
            goal = state.tolerance();
            iterate(goal);
        } while (!state.isLimitMet() && state.marginalError() <= goal && !state.certify() && state.tolerance() < goal);
        return state.limitStatus() instanceof Stopped limit ? limit.reason() : Stop.STALLED;
    }

    /** Takes rounds until one meets the goal, or they stop gaining. */
    private void iterate(double goal) {
        Extrapolation extrapolation = new Extrapolation(state.potentials);
        double best = Double.POSITIVE_INFINITY;
        long bestAt = state.steps();
        while (!state.isLimitMet()) {
            if (state.steps() - bestAt >= (state.isSingle() || best < NEAR_ROUNDING ? SHORT_WAIT : LONG_WAIT)) {
                state.verifyEngine();
                return;
            }
            dual.measure(point);
            if (point.error <= goal) {
                return;
            }
            if (point.error < 0.99 * best) {
                best = point.error;
                bestAt = state.steps();
            }
            dual.project(point, image);
            for (int at = 0; at < image.length; at += state.size) {
                for (int e = at; e < at + state.size; e++) {
                    image[e] += point.potentials[e] + state.debiasing[e - at];
                    masses[e] = 2 * point.targets[e] - point.gradient[e];
                }
            }
            if (accelerated) {
                extrapolation.step(image, masses, point.error);
            } else {
                System.arraycopy(image, 0, state.potentials, 0, image.length);
            }
            state.moved();
        }
    }
}
