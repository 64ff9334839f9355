package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.geometry.Tuples;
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
 * The default method. It finds a good start, by ε-scaling or by {@link SymmetricSinkhorn}, and then runs
 * {@link SemiDualLbfgs}. Whenever L-BFGS is stuck, greedy steps take over, for twice as many passes each time. Once
 * ε-scaling is over the dual objective only rises, so the proof that greedy steps converge covers the whole method.
 */
public final class AutoMethod {
    private static final double FIRST_GREEDY_PASSES = 100;
    /** Rounding does not explain a stall at this many times the error that it allows, so a device may be at fault. */
    private static final double SUSPECT_STALL = 100;
    /** Each stage of ε-scaling is solved to this error (chosen with SolveBenchmark). */
    private static final double STAGE_ERROR = 0.03;
    /** ε-scaling is skipped if fast Sinkhorn steps bring the error down to this. */
    private static final double NEAR_OPTIMUM = 0.1;
    /** ε-scaling is tried once more, just before the stretch of greedy steps that has this many passes. */
    private static final double RETRY_AT = 2 * FIRST_GREEDY_PASSES;
    /** The stages of that second try aim at an error this many times below the present one. */
    private static final double RETRY_GAIN = 100;

    private final SolveState state;
    private final Iterate iterate;
    private final SemiDualLbfgs lbfgs;
    private final double targetEta;

    private AutoMethod(SolveState state) {
        this.state = state;
        iterate = state.iterate();
        lbfgs = new SemiDualLbfgs(state);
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
                TreeDecomposition.of(state, opener, piece -> solveWhole(piece, OptionalDouble.empty()));
        if (pieces.isEmpty()) {
            return solveWhole(state, warmEta);
        }
        if (warmEta.isPresent() && state.certify()) {
            return Stop.CONVERGED;
        }
        return pieces.get().solve(warmEta.isPresent()) instanceof Stopped stopped
                ? stopped.reason() : solveWhole(state, OptionalDouble.of(state.iterate().eta));
    }

    private static Stop solveWhole(SolveState state, OptionalDouble warmEta) {
        if (state.limitStatus() instanceof Stopped limit) {
            return limit.reason();
        }
        AutoMethod method = new AutoMethod(state);
        return method.findStart(warmEta) instanceof Stopped stopped ? stopped.reason() : method.alternate();
    }

    /** Leaves L-BFGS at a good start, unless the solve stops on the way there. */
    private SolveStatus findStart(OptionalDouble warmEta) {
        lbfgs.start();
        if (SymmetricSinkhorn.applies(state.instance()) && !lbfgs.trySinkhornSteps(state.tolerance())) {
            if (SymmetricSinkhorn.run(state) instanceof Stopped stopped) {
                return stopped;
            }
            lbfgs.start();
            return Unfinished.RUNNING;
        }
        EpsilonSchedule schedule = EpsilonSchedule.forCost(CostScale.of(state.instance().cost()), targetEta)
                .notAbove(warmEta.orElse(Double.POSITIVE_INFINITY));
        if (!schedule.isEmpty() && !lbfgs.trySinkhornSteps(Math.max(NEAR_OPTIMUM, state.tolerance()))
                && !state.isLimitMet() && schedule.run(eta -> solveStage(eta, STAGE_ERROR))) {
            state.changeEta(targetEta);
            lbfgs.start();
        }
        return Unfinished.RUNNING;
    }

    /** Alternates between L-BFGS and ever longer stretches of greedy steps, until the solve stops. */
    private Stop alternate() {
        Instance instance = state.instance();
        int[] batch = Arrays.stream(instance.shape()).map(n -> instance.isBalanced() ? (n + 3) / 4 : n).toArray();
        for (double passes = FIRST_GREEDY_PASSES; ; passes *= 2) {
            SolveStatus status = runLbfgs();
            if (status == Unfinished.STUCK && passes == RETRY_AT && retryEpsilonScaling()) {
                status = runLbfgs();
            }
            if (status == Unfinished.STUCK) {
                status = BatchGreenkhorn.run(state, new GreedyRule(instance, batch), passes);
            }
            if (status instanceof Stopped stopped) {
                return stopped.reason();
            }
            lbfgs.start();
        }
    }

    /** Runs one stage of ε-scaling, and says whether the caller's limits allow another. */
    private boolean solveStage(double eta, double goal) {
        state.changeEta(eta);
        lbfgs.start();
        lbfgs.maximise(goal);
        return !state.isLimitMet();
    }

    /**
     * An outlier's mass travels much further than a typical cost, and may be too small to show in the error of the
     * first schedule's stages. So this schedule starts from the spread of the potentials, and solves each stage more
     * accurately. If a stage fails, the potentials are put back and the result is false.
     */
    private boolean retryEpsilonScaling() {
        double goal = Math.min(STAGE_ERROR, state.marginalError()) / RETRY_GAIN;
        double spread = Arrays.stream(iterate.potentials).map(v -> Arrays.stream(v).summaryStatistics())
                .mapToDouble(v -> v.getMax() - v.getMin()).max().orElseThrow();
        EpsilonSchedule schedule = EpsilonSchedule.forSpread(spread, targetEta);
        // Forbidden tuples may leave no plan, and ε-scaling would delay the greedy steps' proof of that.
        if (schedule.isEmpty() || !(goal > lbfgs.errorFloor(false)) || state.instance().cost().mayForbid()) {
            return false;
        }
        double[][] before = Tuples.copy(iterate.potentials);
        boolean reached = schedule.run(eta -> solveStage(eta, goal) && state.marginalError() <= RETRY_GAIN * goal);
        state.changeEta(targetEta);
        if (!reached) {
            Tuples.copy(before, iterate.potentials);
        }
        lbfgs.start();
        return reached;
    }

    /** Runs L-BFGS until the solve stops or it is {@code STUCK}: in single precision while that gains, then double. */
    private SolveStatus runLbfgs() {
        double goal = state.tolerance();
        while (true) {
            lbfgs.maximise(iterate.single ? Math.max(goal, lbfgs.errorFloor(true)) : goal);
            boolean wasSingle = iterate.single;
            if (state.limitStatus() instanceof Stopped limit) {
                return limit;
            }
            if (state.marginalError() > SUSPECT_STALL * Math.max(goal, lbfgs.errorFloor(wasSingle))) {
                state.verifyEngine();
            }
            if (state.marginalError() <= goal && state.certify()) {
                return SolveStatus.CONVERGED;
            }
            if (!wasSingle) {
                return Unfinished.STUCK;
            }
            iterate.single = false;
            lbfgs.resume();
        }
    }
}
