package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.solver.EpsilonSchedule;
import dev.greenkhorn.internal.solver.SolveState;
import dev.greenkhorn.internal.solver.SolveStatus;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;
import dev.greenkhorn.internal.solver.SolveStatus.Unfinished;
import dev.greenkhorn.internal.solver.greedy.BatchGreenkhorn;
import dev.greenkhorn.internal.solver.greedy.GreedyRule;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;

/**
 * The default method. It follows an {@link EpsilonSchedule} down to the target η. At each stage it runs
 * {@link SemiDualLbfgs}, and {@link SparseNewton} once that is the quicker way. If both fail, greedy steps take over,
 * for twice as many passes each time. From then on the dual objective only rises, so the proof that greedy steps
 * converge covers the whole method.
 *
 * <p>Stages are solved roughly, which can overlook a little mass that has far to go, such as an outlier's. A later
 * stage then fails. The schedule goes back up to an η at which that mass can move, and solves every stage from there in
 * full.
 */
public final class AutoMethod {
    private static final double FIRST_GREEDY_PASSES = 100;
    /** Rounding does not explain a stall at this many times the error that it allows, so a device may be at fault. */
    private static final double SUSPECT_STALL = 100;
    /** A rough stage is solved to this error (chosen with SolveBenchmark). */
    private static final double STAGE_ERROR = 0.03;
    /** ε-scaling is skipped if fast Sinkhorn steps bring the error down to this. */
    private static final double NEAR_OPTIMUM = 0.1;
    /** The Newton steps that may pass without halving the error, while a larger η is still an option and after. */
    private static final int SHORT_PATIENCE = 8;
    private static final int LONG_PATIENCE = 30;
    /** The schedule first goes up by this many stages, and then by twice as many each time. */
    private static final int FIRST_CLIMB = 2;

    private final SolveState state;
    private final Iterate iterate;
    private final LineSearch search;
    private final SemiDualLbfgs lbfgs;
    private final SparseNewton newton;
    private final double targetEta;
    /** Whether L-BFGS has proved the slower, so that each stage starts with Newton steps. */
    private boolean sharp;

    private AutoMethod(SolveState state) {
        this.state = state;
        iterate = state.iterate();
        search = new LineSearch(state);
        lbfgs = new SemiDualLbfgs(state, search);
        newton = new SparseNewton(state, search);
        targetEta = iterate.eta;
    }

    /**
     * Solves a problem, piece by piece if its cost is a tree that splits.
     *
     * @param opener gives an engine for a piece
     * @param warmEta the η at which the iterate's potentials were found, if it is a warm start
     */
    public static Stop solve(SolveState state, Function<Instance, Engine> opener, OptionalDouble warmEta) {
        Optional<TreeDecomposition> pieces =
                TreeDecomposition.of(state, opener, piece -> solveWhole(piece, opener, OptionalDouble.empty()));
        if (pieces.isEmpty()) {
            return solveWhole(state, opener, warmEta);
        }
        if (warmEta.isPresent() && state.certify()) {
            return Stop.CONVERGED;
        }
        return pieces.get().solve(warmEta.isPresent()) instanceof Stopped stopped
                ? stopped.reason() : solveWhole(state, opener, OptionalDouble.of(state.iterate().eta));
    }

    private static Stop solveWhole(SolveState state, Function<Instance, Engine> opener, OptionalDouble warmEta) {
        if (state.limitStatus() instanceof Stopped limit) {
            return limit.reason();
        }
        AutoMethod method = new AutoMethod(state);
        return method.accelerate(opener, warmEta) instanceof Stopped stopped ? stopped.reason() : method.alternate();
    }

    /** Chooses where to start, and goes on until the solve stops or is {@code STUCK} at the target η. */
    private SolveStatus accelerate(Function<Instance, Engine> opener, OptionalDouble warmEta) {
        EpsilonSchedule none = EpsilonSchedule.forCost(0, targetEta);
        EpsilonSchedule schedule = EpsilonSchedule.forCost(CostScale.of(state.instance().cost()), targetEta)
                .notAbove(warmEta.orElse(Double.POSITIVE_INFINITY));
        boolean symmetric = SymmetricSinkhorn.applies(state.instance());
        Optional<EpsilonSchedule> later = symmetric || warmEta.isPresent() ? Optional.empty()
                : CoarseStart.run(state, schedule, opener, coarse -> solveWhole(coarse, opener, warmEta));
        if (later.isPresent()) {
            return follow(later.get());
        }
        startAt(targetEta);
        if (symmetric && !lbfgs.trySinkhornSteps(state.tolerance())) {
            return SymmetricSinkhorn.run(state) instanceof Stopped stopped ? stopped : follow(none);
        }
        return schedule.isEmpty() || lbfgs.trySinkhornSteps(Math.max(NEAR_OPTIMUM, state.tolerance()))
                ? finish(none) : follow(schedule);
    }

    /** Solves the stages roughly, and then the target. */
    private SolveStatus follow(EpsilonSchedule schedule) {
        EpsilonSchedule left = schedule;
        startAt(left.eta());
        while (!left.isEmpty() && solveStage(STAGE_ERROR, SHORT_PATIENCE)) {
            left = left.longerBy(-1);
            startAt(left.eta());
        }
        return finish(left);
    }

    /** Goes on from the first stage of a schedule, which is either the target or has failed. */
    private SolveStatus finish(EpsilonSchedule schedule) {
        EpsilonSchedule left = schedule;
        SolveStatus status = left.isEmpty() ? solveTarget(SHORT_PATIENCE) : state.limitStatus();
        if (status instanceof Stopped || (left.isEmpty() && search.isNoisy())) {
            return status;
        }
        for (int climb = FIRST_CLIMB; !left.isLongest() && !state.isLimitMet(); climb *= 2) {
            left = left.longerBy(climb);
            startAt(left.eta());
            if (solveStage(state.tolerance(), SHORT_PATIENCE)) {
                return descend(left);
            }
        }
        if (state.limitStatus() instanceof Stopped limit) {
            return limit;
        }
        // No η helped, so there may be no plan. Greedy steps can prove that, but not from potentials that have run off.
        state.changeEta(targetEta);
        Arrays.stream(iterate.potentials).forEach(potentials -> Arrays.fill(potentials, 0));
        newton.giveUp();
        return Unfinished.STUCK;
    }

    /** Solves in full the stages after the first, which has been solved. */
    private SolveStatus descend(EpsilonSchedule schedule) {
        double[][] earlier = null;
        for (EpsilonSchedule left = schedule.longerBy(-1); ; left = left.longerBy(-1)) {
            PotentialGaps.narrow(state);
            double[][] latest = potentialsAt(left.eta());
            startAt(left.eta());
            if (earlier != null && !state.isLimitMet()) {
                extrapolate(earlier, latest);
            }
            earlier = latest;
            if (left.isEmpty() || state.isLimitMet()) {
                return solveTarget(LONG_PATIENCE);
            }
            solveStage(state.tolerance(), LONG_PATIENCE);
        }
    }

    /**
     * As η falls the potentials, in the cost's units, become linear in it. So two stages predict the next. Each is
     * given in units of the η that followed it.
     */
    private void extrapolate(double[][] earlier, double[][] latest) {
        SemiDual dual = search.dual;
        double[] direction = new double[dual.weights.length];
        for (int k = 0; k < latest.length; k++) {
            for (int j = 0; j < dual.starts[k + 1] - dual.starts[k]; j++) {
                direction[dual.starts[k] + j] = latest[k][j] / EpsilonSchedule.FACTOR - earlier[k][j];
            }
        }
        dual.centre(direction);
        search.along(direction);
    }

    /** Alternates ever longer stretches of greedy steps and of the faster methods, until the solve stops. */
    private Stop alternate() {
        Instance instance = state.instance();
        int[] batch = Arrays.stream(instance.shape()).map(n -> instance.isBalanced() ? (n + 3) / 4 : n).toArray();
        for (double passes = FIRST_GREEDY_PASSES; ; passes *= 2) {
            if (BatchGreenkhorn.run(state, new GreedyRule(instance, batch), passes) instanceof Stopped stopped) {
                return stopped.reason();
            }
            startAt(targetEta);
            if (solveTarget((int) passes) instanceof Stopped stopped) {
                return stopped.reason();
            }
        }
    }

    private void startAt(double eta) {
        if (!state.isLimitMet()) {
            state.changeEta(eta);
            lbfgs.reset();
            search.start();
        }
    }

    /** The potentials, in units of another η. */
    private double[][] potentialsAt(double eta) {
        return Arrays.stream(iterate.potentials).map(v -> Arrays.stream(v).map(x -> x * (iterate.eta / eta)).toArray())
                .toArray(double[][]::new);
    }

    /** Steps until the error is at most the goal, and says whether it is, or is as small as rounding allows. */
    private boolean solveStage(double goal, int patience) {
        maximise(goal, patience);
        if (iterate.single && search.here().error > goal) {
            iterate.single = false;
            search.measure();
            maximise(goal, patience);
        }
        return !state.isLimitMet() && (search.here().error <= goal || search.isNoisy());
    }

    /** Steps until the solve stops or it is {@code STUCK}: in single precision while that gains, then double. */
    private SolveStatus solveTarget(int patience) {
        double goal = state.tolerance();
        while (true) {
            maximise(goal, patience);
            boolean wasSingle = iterate.single;
            if (state.limitStatus() instanceof Stopped limit) {
                return limit;
            }
            if (state.marginalError() > SUSPECT_STALL * Math.max(goal, search.errorFloor(wasSingle))) {
                state.verifyEngine();
            }
            if (state.marginalError() <= goal && state.certify()) {
                return SolveStatus.CONVERGED;
            }
            if (!wasSingle) {
                return Unfinished.STUCK;
            }
            iterate.single = false;
            search.measure();
        }
    }

    /** Runs L-BFGS for as long as it is the quicker, and then Newton steps. */
    private void maximise(double goal, int patience) {
        double reachable = iterate.single ? Math.max(goal, search.errorFloor(true)) : goal;
        if (!sharp && newton.applies()) {
            lbfgs.maximise(reachable, newton.price());
            sharp = search.here().error > reachable && !(iterate.single && search.isNoisy());
        }
        if (sharp && newton.applies()) {
            lbfgs.reset();
            newton.maximise(goal, patience);
        }
        if (!newton.applies()) {
            sharp = false;
            lbfgs.maximise(reachable, Double.POSITIVE_INFINITY);
        }
    }
}
