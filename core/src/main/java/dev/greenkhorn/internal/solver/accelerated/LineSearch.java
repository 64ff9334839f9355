package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.solver.PrecisionPolicy;
import dev.greenkhorn.internal.solver.SolveState;
import dev.greenkhorn.internal.solver.Vectors;

/**
 * Holds the present point of the {@link SemiDual}, and moves it by backtracking line searches. The engine measures
 * every trial over the whole cost, and a step is kept only if the objective rose.
 */
final class LineSearch {
    private static final int MOST_BACKTRACKS = 8;
    /** Totals that are closer than this may differ by rounding alone. */
    private static final double LEAST_GAP = 1e-12;
    /** Rounding starts to hinder progress at this many times the error that the precision can reach. */
    private static final double NEAR_FLOOR = 30;

    final SemiDual dual;

    private final SolveState state;
    private SemiDual.Point here;
    private SemiDual.Point trial;
    private double length;
    private double gain;

    LineSearch(SolveState state) {
        this.state = state;
        dual = new SemiDual(state);
        here = dual.new Point();
        trial = dual.new Point();
    }

    /** The present point. */
    SemiDual.Point here() {
        return here;
    }

    /** The point that the last search left, if it succeeded. */
    SemiDual.Point previous() {
        return trial;
    }

    /** The share of its direction that the last search came down to. */
    double length() {
        return length;
    }

    /** The rise in the last step, over what its first slope promised: 1/2 at the top of a parabola, and 1 on a line. */
    double gain() {
        return gain;
    }

    /** Starts at the iterate's η and potentials. */
    void start() {
        measure();
        if (!state.isLimitMet() && state.targets().equalise(Math.max(state.tolerance() / 2, LEAST_GAP))) {
            state.moved();
            measure();
        }
    }

    /** Measures the objective again at the iterate. */
    void measure() {
        if (!state.isLimitMet()) {
            dual.measure(here);
        }
    }

    /** The error that can be expected to be reached from here, in single or in double precision. */
    double errorFloor(boolean single) {
        return PrecisionPolicy.lbfgsFloor(single, dual.size(here));
    }

    /** Whether the error is so small that rounding hinders progress. */
    boolean isNoisy() {
        return here.error < NEAR_FLOOR * errorFloor(state.iterate().single);
    }

    /** Tries the whole direction, and then less of it. If that fails, the iterate is back where it was. */
    boolean along(double[] direction) {
        length = 1;
        double slope = Vectors.dot(here.gradient, direction);
        double noise = here.mass * dual.size(here) * PrecisionPolicy.rounding(state.iterate().single);
        for (int backtrack = 0; backtrack < MOST_BACKTRACKS && slope > 0 && !state.isLimitMet(); backtrack++) {
            dual.move(here, length, direction);
            dual.measure(trial);
            double rise = dual.rise(here, trial);
            double endSlope = Vectors.dot(trial.gradient, direction);
            // Near the optimum the rise is lost in rounding, and the slope at the end tells instead.
            boolean measurable = length * slope > 10 * noise;
            boolean rose = measurable ? rise > 0 : endSlope > -0.9 * slope && rise > -10 * noise;
            if (Double.isFinite(endSlope + rise) && (endSlope >= 0 || rose)) {
                gain = measurable ? rise / (length * slope) : (1 + endSlope / slope) / 2;
                SemiDual.Point left = here;
                here = trial;
                trial = left;
                return true;
            }
            double share = measurable ? length * slope / (2 * (length * slope - rise)) : slope / (slope - endSlope);
            length *= share > 0.1 ? Math.min(share, 0.5) : 0.1;
        }
        dual.move(here, 0, new double[direction.length]);
        state.restoreError(here.error);
        return false;
    }
}
