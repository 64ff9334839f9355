package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.solver.PrecisionPolicy;
import dev.greenkhorn.internal.solver.SolveState;
import dev.greenkhorn.internal.solver.Vectors;

/**
 * Maximises the {@link SemiDual} by L-BFGS (Liu and Nocedal, "On the Limited Memory BFGS Method for Large Scale
 * Optimization", 1989). With an empty history its step is Sinkhorn's. A step is kept only if the objective rose. When
 * steps gain slowly, {@link NewtonPreconditioner} turns them into Newton steps.
 */
final class SemiDualLbfgs {
    /** The trust radius bounds a step's root mean square, in units of η. These are its first and largest values. */
    private static final double FIRST_RADIUS = 1;
    private static final double MOST_RADIUS = 1e4;
    /** A Sinkhorn step is fast if it leaves under this share of the distance to the marginals (AutoSweepTest). */
    private static final double FAST = 0.3;
    private static final int MOST_BACKTRACKS = 8;
    /** Totals that are closer than this may differ by rounding alone. */
    private static final double LEAST_GAP = 1e-12;
    /** Passes without a smaller error before L-BFGS counts as stuck. */
    private static final int PATIENCE = 60;
    /** The same, once the error is within this factor of what the precision can reach. */
    private static final int NOISY_PATIENCE = 8;
    private static final double NEAR_FLOOR = 30;

    private final SolveState state;
    private final Iterate iterate;
    private final SemiDual dual;
    private final LbfgsHistory history;
    private final NewtonPreconditioner newton;
    private final double[] direction;
    private SemiDual.Point here;
    private SemiDual.Point trial;
    private double radius;

    SemiDualLbfgs(SolveState state) {
        this.state = state;
        iterate = state.iterate();
        dual = new SemiDual(state);
        history = new LbfgsHistory(dual.weights.length);
        newton = new NewtonPreconditioner(state, dual);
        direction = new double[dual.weights.length];
        here = dual.new Point();
        trial = dual.new Point();
    }

    /** Starts at the iterate's η and potentials, with an empty history. */
    void start() {
        forget();
        radius = FIRST_RADIUS;
        resume();
        if (!state.isLimitMet() && state.targets().equalise(Math.max(state.tolerance() / 2, LEAST_GAP))) {
            state.moved();
            resume();
        }
    }

    /** Measures the objective again at the iterate, and keeps the history. */
    void resume() {
        if (!state.isLimitMet()) {
            dual.measure(here);
        }
    }

    /** The error that can be expected to be reached from here, in single or in double precision. */
    double errorFloor(boolean single) {
        return PrecisionPolicy.lbfgsFloor(single, dual.size(here));
    }

    /** Takes Sinkhorn steps for as long as they gain fast, and says whether they reached the goal. */
    boolean trySinkhornSteps(double goal) {
        while (here.error > goal && history.isEmpty() && !state.isLimitMet()) {
            if (!step()) {
                break;
            }
        }
        return here.error <= goal;
    }

    /** Steps until the error is at most the goal, or it is stuck, or the caller's limit is met. */
    void maximise(double goal) {
        double started = state.passes();
        double best = here.error;
        double bestAt = started;
        while (here.error > goal && !state.isLimitMet()) {
            boolean noisy = here.error < NEAR_FLOOR * errorFloor(iterate.single);
            if (state.passes() - bestAt > (noisy ? NOISY_PATIENCE : Math.max(PATIENCE, bestAt - started))) {
                return;
            }
            if (newton.isDue()) {
                newton.factor(here);
                history.clear();
            }
            if (!step()) {
                if (history.isEmpty() && !newton.isReady()) {
                    return;
                }
                forget();
            }
            if (here.error < 0.99 * best) {
                best = here.error;
                bestAt = state.passes();
            }
        }
    }

    private void forget() {
        history.clear();
        newton.clear();
    }

    /** A line search. If it fails, the iterate is back where it was. */
    private boolean step() {
        boolean sinkhorn = history.isEmpty() && !newton.isReady();
        System.arraycopy(here.gradient, 0, direction, 0, direction.length);
        history.solve(direction, newton.isReady() ? newton::solve : this::divideByStiffness);
        if (sinkhorn) {
            // Projections onto several marginals at once can overshoot.
            dual.keepSteepest(direction, here);
        }
        dual.centre(direction);
        double length = 1;
        boolean limited = !sinkhorn && clip();
        double slope = Vectors.dot(here.gradient, direction);
        double noise = here.mass * dual.size(here) * PrecisionPolicy.rounding(iterate.single);
        for (int backtrack = 0; backtrack < MOST_BACKTRACKS && slope > 0 && !state.isLimitMet(); backtrack++) {
            dual.move(here, length, direction);
            dual.measure(trial);
            double rise = dual.rise(here, trial);
            double endSlope = Vectors.dot(trial.gradient, direction);
            // Near the optimum the rise is lost in rounding, and the slope at the end tells instead.
            boolean measurable = length * slope > 10 * noise;
            boolean rose = measurable ? rise > 0 : endSlope > -0.9 * slope && rise > -10 * noise;
            if (Double.isFinite(endSlope + rise) && (endSlope >= 0 || rose)) {
                // A fast Sinkhorn step moves so far that the curvature along it says little about the new point.
                if (!sinkhorn || trial.distance() > FAST * here.distance()) {
                    history.remember(length, direction, here.gradient, trial.gradient, trial.targets);
                }
                SemiDual.Point left = here;
                here = trial;
                trial = left;
                radius = limited && backtrack == 0 ? Math.min(MOST_RADIUS, 3 * radius) : radius;
                return true;
            }
            double share = measurable ? length * slope / (2 * (length * slope - rise)) : slope / (slope - endSlope);
            length *= share > 0.1 ? Math.min(share, 0.5) : 0.1;
            radius = Math.max(0.25, Math.min(radius, 2 * length * rootMeanSquare()));
        }
        dual.move(here, 0, new double[direction.length]);
        state.restoreError(here.error);
        return false;
    }

    private void divideByStiffness(double[] vector) {
        for (int e = 0; e < vector.length; e++) {
            vector[e] /= here.stiffness[e];
        }
    }

    /** Shortens the direction to the trust radius, and clips the moves of light points, which barely count in it. */
    private boolean clip() {
        double factor = Math.min(1, radius / rootMeanSquare());
        boolean limited = factor < 1;
        for (int e = 0; e < direction.length; e++) {
            double most = 2 * radius + Math.abs(here.logRatios[e]);
            direction[e] *= factor;
            if (Math.abs(direction[e]) > most) {
                direction[e] = Math.copySign(most, direction[e]);
                limited = true;
            }
        }
        return limited;
    }

    private double rootMeanSquare() {
        double sum = 0;
        for (int e = 0; e < direction.length; e++) {
            sum += dual.weights[e] * direction[e] * direction[e];
        }
        return Math.sqrt(sum);
    }
}
