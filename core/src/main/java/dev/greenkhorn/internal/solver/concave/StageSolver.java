package dev.greenkhorn.internal.solver.concave;

import dev.greenkhorn.Decision.Topic;
import dev.greenkhorn.internal.solver.EpsilonSchedule;
import dev.greenkhorn.internal.solver.SolveState;
import dev.greenkhorn.internal.solver.SolveStatus;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;
import dev.greenkhorn.internal.solver.SolveStatus.Unfinished;

/** Maximises a {@link ConcaveDual} at one η. It chooses between L-BFGS and Newton steps, and the precision. */
final class StageSolver<P extends DualPoint> {
    /** Rounding does not explain a stall at this many times the error that it allows, so a device may be at fault. */
    private static final double SUSPECT_STALL = 100;
    private static final String SINGLE_IS_SPENT = "the steps have stopped gaining in single precision";

    final LineSearch<P> search;
    final Lbfgs<P> lbfgs;
    final SparseNewton<P> newton;

    private final SolveState state;
    /** Whether L-BFGS has proved the slower, so that each stage starts with Newton steps. */
    private boolean sharp;

    StageSolver(ConcaveDual<P> dual) {
        state = dual.state();
        search = new LineSearch<>(dual);
        lbfgs = new Lbfgs<>(search);
        newton = new SparseNewton<>(search);
    }

    /** Moves to the first stage of a schedule, and measures there, unless a limit has been met. */
    void startAt(EpsilonSchedule left, String reason) {
        if (!state.isLimitMet()) {
            state.enterStage(left, reason);
            lbfgs.reset();
            search.start();
        }
    }

    /**
     * Steps until the error is at most the goal, and says whether it is, or is as small as rounding allows.
     *
     * @param patience the Newton steps that may pass without halving the error
     */
    boolean solve(double goal, int patience) {
        maximise(goal, patience);
        if (state.isSingle() && search.here().error > goal && !state.isLimitMet()) {
            state.useDouble(SINGLE_IS_SPENT);
            search.measure();
            maximise(goal, patience);
        }
        return !state.isLimitMet() && (search.here().error <= goal || search.isNoisy());
    }

    /** Steps until the solve stops or it is {@code STUCK}: in single precision while that gains, then double. */
    SolveStatus solveTarget(int patience) {
        while (true) {
            double goal = state.tolerance();
            maximise(goal, patience);
            boolean wasSingle = state.isSingle();
            if (state.limitStatus() instanceof Stopped limit) {
                return limit;
            }
            if (state.marginalError() > SUSPECT_STALL * Math.max(goal, search.errorFloor(wasSingle))) {
                state.verifyEngine();
            }
            if (state.marginalError() <= goal && state.certify()) {
                return SolveStatus.CONVERGED;
            }
            if (!wasSingle && state.tolerance() == goal) {
                return Unfinished.STUCK;
            }
            state.useDouble(SINGLE_IS_SPENT);
            search.measure();
        }
    }

    /** Runs L-BFGS for as long as it is the quicker, and then Newton steps. */
    private void maximise(double goal, int patience) {
        double reachable = state.isSingle() ? Math.max(goal, search.errorFloor(true)) : goal;
        if (!sharp && newton.applies()) {
            state.decide(Topic.METHOD, "L-BFGS", "its steps need no more than the marginals");
            lbfgs.maximise(reachable, newton.price());
            sharp = search.here().error > reachable && !(state.isSingle() && search.isNoisy());
        }
        if (sharp && newton.applies() && !state.isLimitMet()) {
            state.decide(Topic.METHOD, "Newton", "at its recent rate, L-BFGS would take longer");
            lbfgs.reset();
            newton.maximise(goal, patience);
        }
        if (!newton.applies() && !state.isLimitMet()) {
            state.decide(Topic.METHOD, "L-BFGS", "the plan is too dense or too large to list for Newton steps");
            sharp = false;
            lbfgs.maximise(reachable, Double.POSITIVE_INFINITY);
        }
    }
}
