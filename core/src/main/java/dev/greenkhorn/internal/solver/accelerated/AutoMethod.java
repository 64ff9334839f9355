package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.solver.SolveState;
import dev.greenkhorn.internal.solver.greedy.BatchGreenkhorn;
import dev.greenkhorn.internal.solver.greedy.GreedyRule;
import java.util.Arrays;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * The fastest way to the optimum: a start that suits the problem, then quasi-Newton ascent. Whenever that is stuck,
 * plain greedy steps take over, for twice as long each time. After the last ladder the dual objective only rises,
 * so their proof of convergence covers the whole.
 */
public final class AutoMethod {
    private static final double FIRST_PLAIN_PASSES = 100;
    /** η falls by this factor from rung to rung, and each rung is solved to this error (SolveBenchmark). */
    public static final double RUNG = 3;
    private static final double RUNG_ERROR = 0.03;
    /** A ladder pays once a typical cost is this many times η, unless plain steps have brought the error to NEAR. */
    private static final double STEEP = 25;
    private static final double NEAR = 0.1;
    private static final int MOST_RUNGS = 30;
    /** A tall ladder is tried once, before this stretch of plain steps, and its rungs cut the error by this factor. */
    private static final double RETRY_AT = 2 * FIRST_PLAIN_PASSES;
    private static final double RETRY_GAIN = 100;

    private AutoMethod() {}

    /** A warm start needs no rung of the ladder above the η that it was found at. */
    public static Stop run(SolveState run, OptionalDouble warmEta) {
        Stop stop = run.limit();
        if (stop != null) {
            return stop;
        }
        SemiDualLbfgs ascent = new SemiDualLbfgs(run);
        ascent.start();
        double eta = run.iterate().eta;
        double above = Math.log(warmEta.orElse(Double.POSITIVE_INFINITY) / eta) / Math.log(RUNG);
        int rungs = (int) Math.min(rungs(run.instance().cost(), eta), Math.floor(above + 1e-9));
        boolean self = SymmetricSinkhorn.applies(run.instance());
        if (self && !ascent.sprint(run.tolerance())) {
            stop = SymmetricSinkhorn.run(run);
            if (stop != null) {
                return stop;
            }
            ascent.start();
        } else if (rungs > 0 && !ascent.sprint(Math.max(NEAR, run.tolerance()))) {
            descendLadder(run, ascent, rungs);
        }
        int[] batch = Arrays.stream(run.instance().shape())
                .map(size -> run.instance().isBalanced() ? (size + 3) / 4 : size).toArray();
        for (double plain = FIRST_PLAIN_PASSES; ; plain *= 2) {
            stop = finish(run, ascent);
            if (stop == null && plain == RETRY_AT && descendTallLadder(run, ascent)) {
                stop = finish(run, ascent);
            }
            stop = stop != null ? stop : BatchGreenkhorn.run(run, new GreedyRule(run.instance(), batch), plain);
            if (stop != null) {
                return stop;
            }
            ascent.start();
        }
    }

    /** The rungs above η; none if it is not positive. */
    public static int rungs(Cost cost, double eta) {
        return (int) Math.min(MOST_RUNGS, Math.ceil(Math.log(CostScale.of(cost) / eta / STEEP) / Math.log(RUNG)));
    }

    /** Solves roughly at a falling η, each time from the last potentials, and ends at the problem's own. */
    private static void descendLadder(SolveState run, SemiDualLbfgs ascent, int rungs) {
        double eta = run.iterate().eta;
        for (int rung = rungs; rung >= 0 && run.limit() == null; rung--) {
            run.changeEta(eta * Math.pow(RUNG, rung));
            ascent.start();
            if (rung > 0) {
                ascent.climb(RUNG_ERROR);
            }
        }
    }

    /**
     * An outlier's mass travels much further than a typical cost, and may be too little for the first ladder to see.
     * This one starts at the spread of the potentials. If a rung fails, the iterate is put back.
     */
    private static boolean descendTallLadder(SolveState run, SemiDualLbfgs ascent) {
        Iterate iterate = run.iterate();
        double eta = iterate.eta;
        double goal = Math.min(RUNG_ERROR, run.marginalError()) / RETRY_GAIN;
        double spread = Arrays.stream(iterate.potentials).map(v -> Arrays.stream(v).summaryStatistics())
                .mapToDouble(v -> v.getMax() - v.getMin()).max().orElseThrow();
        int rungs = (int) Math.min(MOST_RUNGS, Math.log(spread / STEEP) / Math.log(RUNG));
        // Forbidden tuples may leave no plan, and a ladder would delay the plain steps' proof of that.
        if (rungs <= 0 || !(goal > ascent.doubleFloor()) || run.instance().cost().mayForbid()) {
            return false;
        }
        double[][] before = Tuples.copy(iterate.potentials);
        boolean reached = true;
        for (int rung = rungs; rung > 0 && reached; rung--) {
            run.changeEta(eta * Math.pow(RUNG, rung));
            ascent.start();
            ascent.climb(goal);
            reached = run.marginalError() <= RETRY_GAIN * goal && run.limit() == null;
        }
        run.changeEta(eta);
        if (!reached) {
            Tuples.copy(before, iterate.potentials);
        }
        ascent.start();
        return reached;
    }

    /** Climbs to the tolerance, in single precision for as long as that gains. Null if the ascent is stuck. */
    private static @Nullable Stop finish(SolveState run, SemiDualLbfgs ascent) {
        Iterate iterate = run.iterate();
        double goal = run.tolerance();
        while (true) {
            ascent.climb(iterate.single ? Math.max(goal, ascent.singleFloor()) : goal);
            boolean reached = run.marginalError() <= goal;
            boolean single = iterate.single;
            Stop limit = run.limit();
            if (limit != null) {
                return limit;
            }
            if (reached && run.certify()) {
                return Stop.CONVERGED;
            }
            if (!single) {
                return null;
            }
            iterate.single = false;
            ascent.resume();
        }
    }
}
