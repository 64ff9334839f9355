package dev.greenkhorn.internal.solver.concave;

import dev.greenkhorn.Decision.Topic;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.solver.EpsilonSchedule;
import dev.greenkhorn.internal.solver.SolveState;
import dev.greenkhorn.internal.solver.SolveStatus;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;
import dev.greenkhorn.internal.solver.SolveStatus.Unfinished;
import java.util.Arrays;
import java.util.function.DoubleFunction;

/**
 * Maximises a {@link ConcaveDual}. It follows an {@link EpsilonSchedule} down to the target η, with a
 * {@link StageSolver} at each stage. Its place in the schedule is {@link SolveState#schedule}.
 *
 * <p>Stages are solved roughly, which can overlook a little mass that has far to go, such as an outlier's. A later
 * stage then fails. The schedule goes back up to an η at which that mass can move, and solves every stage from there in
 * full.
 */
public final class Optimiser<P extends DualPoint> {
    /** A rough stage is solved to this error (chosen with SolveBenchmark). */
    private static final double STAGE_ERROR = 0.03;
    /** The Newton steps that may pass without halving the error, while a larger η is still an option and after. */
    private static final int SHORT_PATIENCE = 8;
    private static final int LONG_PATIENCE = 30;
    /** The schedule first goes up by this many stages, and then by twice as many each time. */
    private static final int FIRST_CLIMB = 2;
    /** The first stretch of plain steps, in passes, and the longest stretch of projections. */
    private static final double FIRST_STRETCH = 100;
    private static final double LONGEST_STRETCH = 100_000;
    private static final String TARGET = "it is the problem's own";

    private final ConcaveDual<P> dual;
    private final SolveState state;
    private final StageSolver<P> stage;
    private final LineSearch<P> search;

    public Optimiser(ConcaveDual<P> dual) {
        this.dual = dual;
        state = dual.state();
        stage = new StageSolver<>(dual);
        search = stage.search;
    }

    /** Follows a schedule until the solve stops. If it gets stuck, the dual's own projections take over for a while. */
    public Stop maximise(EpsilonSchedule schedule) {
        return follow(schedule) instanceof Stopped stopped ? stopped.reason() : alternateWithProjections();
    }

    /** As {@link #alternateWith}, with the dual's own projections. */
    public Stop alternateWithProjections() {
        return alternateWith("projections", this::project);
    }

    /** Measures at the target η. */
    public void startAtTarget() {
        stage.startAt(EpsilonSchedule.none(state.targetEta()), TARGET);
    }

    /** Takes Sinkhorn steps for as long as they gain fast, and says whether they reached the goal. */
    public boolean trySinkhornSteps(double goal) {
        return stage.lbfgs.trySinkhornSteps(goal);
    }

    /** Solves the stages roughly, and then the target, until the solve stops or is {@code STUCK} at the target. */
    public SolveStatus follow(EpsilonSchedule schedule) {
        stage.startAt(schedule, schedule.isEmpty() ? TARGET
                : "the cost is large beside the problem's eta, so a schedule of " + schedule.stages() + " comes first");
        // A limit may have kept the solve from entering the schedule.
        state.owe(state.isLimitMet() ? schedule.eta() : 0);
        while (!state.schedule().isEmpty() && stage.solve(STAGE_ERROR, SHORT_PATIENCE)) {
            stage.startAt(state.schedule().longerBy(-1), "the stage before has been solved roughly");
        }
        return finish();
    }

    /** Goes on from the present stage, which is either the target or has failed. */
    public SolveStatus finish() {
        if (state.limitStatus() instanceof Stopped limit) {
            return limit;
        }
        if (state.schedule().isEmpty()) {
            SolveStatus status = stage.solveTarget(SHORT_PATIENCE);
            if (status instanceof Stopped || search.isNoisy()) {
                return status;
            }
        }
        for (int climb = FIRST_CLIMB; !state.schedule().isLongest() && !state.isLimitMet(); climb *= 2) {
            stage.startAt(state.schedule().longerBy(climb), "the steps stopped gaining at a smaller eta");
            if (stage.solve(state.tolerance(), SHORT_PATIENCE)) {
                return descend();
            }
        }
        if (state.limitStatus() instanceof Stopped limit) {
            return limit;
        }
        // There may be no plan. Greedy steps can prove that, but not from potentials that have run off.
        state.restart("no larger eta helped, so the solve starts again from zero");
        stage.newton.giveUp();
        return Unfinished.STUCK;
    }

    /**
     * Alternates ever longer stretches of plain steps and of the faster methods, until the solve stops.
     *
     * @param plainSteps takes steps that always converge, for a number of passes
     */
    public Stop alternateWith(String name, DoubleFunction<SolveStatus> plainSteps) {
        for (double passes = FIRST_STRETCH; ; passes *= 2) {
            state.decide(Topic.METHOD, name, "the faster methods are stuck");
            if (plainSteps.apply(passes) instanceof Stopped stopped) {
                return stopped.reason();
            }
            startAtTarget();
            if (stage.solveTarget((int) passes) instanceof Stopped stopped) {
                return stopped.reason();
            }
        }
    }

    /** Solves in full the stages after the present one, which has been solved. */
    private SolveStatus descend() {
        double[] earlier = null;
        while (true) {
            dual.narrowGaps();
            stage.startAt(state.schedule().longerBy(-1), "the stage before has been solved in full");
            double[] latest = dual.unknowns(search.here());
            if (earlier != null && !state.isLimitMet()) {
                extrapolate(earlier, latest);
            }
            earlier = latest;
            if (state.schedule().isEmpty() || state.isLimitMet()) {
                return stage.solveTarget(LONG_PATIENCE);
            }
            stage.solve(state.tolerance(), LONG_PATIENCE);
        }
    }

    /**
     * As η falls the potentials, in the cost's units, become linear in it. So two stages predict the next. Each is
     * given in units of the η that followed it.
     */
    private void extrapolate(double[] earlier, double[] latest) {
        double[] direction = new double[latest.length];
        Arrays.setAll(direction, e -> latest[e] / EpsilonSchedule.FACTOR - earlier[e]);
        dual.constrain(search.here(), direction);
        search.along(direction);
    }

    /** Takes the dual's own projections, with no line search. It stalls if rounding explains the error. */
    private SolveStatus project(double passes) {
        double end = state.passes() + passes;
        double[] step = new double[search.here().gradient.length];
        search.measure();
        while (state.passes() < end && !state.isLimitMet()) {
            dual.project(search.here(), step);
            dual.move(search.here(), step);
            search.measure();
            if (state.marginalError() <= state.tolerance() && state.certify()) {
                return SolveStatus.CONVERGED;
            }
        }
        if (state.limitStatus() instanceof Stopped limit) {
            return limit;
        }
        return search.isNoisy() || passes > LONGEST_STRETCH ? new Stopped(Stop.STALLED) : Unfinished.OUT_OF_PASSES;
    }
}
