package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.solver.SolveState;

/**
 * Limited-memory BFGS on the {@link SemiDual}. Without a history its step is Sinkhorn's. A step is kept only if the
 * objective rose, and when steps gain slowly, {@link NewtonPreconditioner} turns them into Newton's.
 */
final class SemiDualLbfgs {
    /** The root mean square of a step, in units of η, starts at most this long and never passes the second. */
    private static final double FIRST_REACH = 1;
    private static final double MOST_REACH = 1e4;
    /** A plain step is fast if it leaves under this share of the distance to the marginals (AutoSweepTest). */
    private static final double FAST = 0.3;
    private static final int MOST_RETREATS = 8;
    /** Totals that are closer than this may differ by rounding alone. */
    private static final double LEAST_GAP = 1e-12;
    /** Passes without a smaller error before the ascent counts as stuck. */
    private static final int PATIENCE = 60;
    private static final int SINGLE_PATIENCE = 8;

    private final SolveState run;
    private final Iterate iterate;
    private final SemiDual dual;
    private final LbfgsHistory curvature;
    private final NewtonPreconditioner hessian;
    private final double[] direction;
    private SemiDual.Point here;
    private SemiDual.Point trial;
    private double reach;

    SemiDualLbfgs(SolveState run) {
        this.run = run;
        iterate = run.iterate();
        dual = new SemiDual(run);
        curvature = new LbfgsHistory(dual.weights.length);
        hessian = new NewtonPreconditioner(run, dual);
        direction = new double[dual.weights.length];
        here = dual.new Point();
        trial = dual.new Point();
    }

    /** Starts at the iterate's η and potentials, knowing nothing. */
    void start() {
        forget();
        reach = FIRST_REACH;
        resume();
        if (run.limit() == null && run.targets().equalise(Math.max(run.tolerance() / 2, LEAST_GAP))) {
            run.moved();
            resume();
        }
    }

    /** Measures again where it stands, and keeps what it has learnt. */
    void resume() {
        if (run.limit() == null) {
            dual.measure(here);
        }
    }

    /** An error that single precision can be expected to reach. */
    double singleFloor() {
        return 2e-8 * dual.size(here);
    }

    /** The same for double precision. */
    double doubleFloor() {
        return 1e-15 * dual.size(here);
    }

    /** Takes plain steps for as long as they gain fast, and says whether they reached the goal. */
    boolean sprint(double goal) {
        while (here.error > goal && curvature.isEmpty() && run.limit() == null) {
            if (!step()) {
                break;
            }
        }
        return here.error <= goal;
    }

    /** Steps until the error is at most the goal, or it is stuck, or the run's limit is met. */
    void climb(double goal) {
        double started = run.passes();
        double best = here.error;
        double bestAt = started;
        while (here.error > goal && run.limit() == null) {
            boolean noisy = here.error < 30 * (iterate.single ? singleFloor() : doubleFloor());
            if (run.passes() - bestAt > (noisy ? SINGLE_PATIENCE : Math.max(PATIENCE, bestAt - started))) {
                return;
            }
            if (hessian.isDue()) {
                hessian.factor(here);
                curvature.clear();
            }
            if (!step()) {
                if (curvature.isEmpty() && !hessian.isReady()) {
                    return;
                }
                forget();
            }
            if (here.error < 0.99 * best) {
                best = here.error;
                bestAt = run.passes();
            }
        }
    }

    private void forget() {
        curvature.clear();
        hessian.clear();
    }

    /** A line search. If it fails, the iterate is back where it was. */
    private boolean step() {
        boolean plain = curvature.isEmpty() && !hessian.isReady();
        System.arraycopy(here.gradient, 0, direction, 0, direction.length);
        curvature.solve(direction, hessian.isReady() ? hessian::solve : this::divideByStiffness);
        if (plain) {
            // Projections onto several marginals at once can overshoot.
            dual.keepSteepest(direction, here);
        }
        dual.centre(direction);
        double length = 1;
        boolean limited = !plain && limit();
        double slope = LbfgsHistory.dot(here.gradient, direction);
        double noise = here.mass * dual.size(here) * (iterate.single ? 1e-7 : 1e-15);
        for (int retreat = 0; retreat < MOST_RETREATS && slope > 0 && run.limit() == null; retreat++) {
            dual.move(here, length, direction);
            dual.measure(trial);
            double rise = dual.rise(here, trial);
            double endSlope = LbfgsHistory.dot(trial.gradient, direction);
            // Near the optimum the rise is lost in rounding, and the slope at the end tells instead.
            boolean measurable = length * slope > 10 * noise;
            boolean rose = measurable ? rise > 0 : endSlope > -0.9 * slope && rise > -10 * noise;
            if (Double.isFinite(endSlope + rise) && (endSlope >= 0 || rose)) {
                // What a fast plain step shows is of a place that the ascent has left behind.
                if (!plain || trial.distance() > FAST * here.distance()) {
                    curvature.learn(length, direction, here, trial);
                }
                SemiDual.Point left = here;
                here = trial;
                trial = left;
                reach = limited && retreat == 0 ? Math.min(MOST_REACH, 3 * reach) : reach;
                return true;
            }
            double share = measurable ? length * slope / (2 * (length * slope - rise)) : slope / (slope - endSlope);
            length *= share > 0.1 ? Math.min(share, 0.5) : 0.1;
            reach = Math.max(0.25, Math.min(reach, 2 * length * spread()));
        }
        dual.move(here, 0, new double[direction.length]);
        run.expect(here.error);
        return false;
    }

    private void divideByStiffness(double[] vector) {
        for (int e = 0; e < vector.length; e++) {
            vector[e] /= here.stiffness[e];
        }
    }

    /** Shortens the direction to the reach, and holds back light points, which its mean does not see. */
    private boolean limit() {
        double factor = Math.min(1, reach / spread());
        boolean limited = factor < 1;
        for (int e = 0; e < direction.length; e++) {
            double most = 2 * reach + Math.abs(here.logRatios[e]);
            direction[e] *= factor;
            if (Math.abs(direction[e]) > most) {
                direction[e] = Math.copySign(most, direction[e]);
                limited = true;
            }
        }
        return limited;
    }

    private double spread() {
        double sum = 0;
        for (int e = 0; e < direction.length; e++) {
            sum += dual.weights[e] * direction[e] * direction[e];
        }
        return Math.sqrt(sum);
    }
}
