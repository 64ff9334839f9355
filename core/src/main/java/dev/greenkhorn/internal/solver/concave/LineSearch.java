package dev.greenkhorn.internal.solver.concave;

import dev.greenkhorn.internal.solver.PrecisionPolicy;
import dev.greenkhorn.internal.solver.SolveState;
import dev.greenkhorn.internal.solver.Vectors;
import java.util.Arrays;

/**
 * Holds the present point of a {@link ConcaveDual}, and moves it by backtracking line searches. The engine measures
 * every trial over the whole cost, and a step is kept only if the objective rose.
 */
final class LineSearch<P extends DualPoint> {
    /** A step with at least this {@link #gain} is as good as its model promised. */
    static final double GOOD_GAIN = 0.4;

    private static final int MOST_BACKTRACKS = 8;
    /** Rounding starts to hinder progress at this many times the error that the precision can reach. */
    private static final double NEAR_FLOOR = 30;
    /** A step that a bound has turned downhill is shortened to this share. */
    private static final double PAST_BOUND = 0.25;

    final ConcaveDual<P> dual;
    final SolveState state;

    private final double[] step;
    private P here;
    private P trial;
    private double length;
    private double gain;

    LineSearch(ConcaveDual<P> dual) {
        this.dual = dual;
        state = dual.state();
        here = dual.newPoint();
        trial = dual.newPoint();
        step = new double[here.gradient.length];
    }

    /** The present point. */
    P here() {
        return here;
    }

    /** The share of its direction that the last search came down to. */
    double length() {
        return length;
    }

    /** The rise in the last step, over what its first slope promised: 1/2 at the top of a parabola, and 1 on a line. */
    double gain() {
        return gain;
    }

    /** Starts at the state's η and potentials. */
    void start() {
        measure();
        if (!state.isLimitMet() && dual.equalise()) {
            state.moved();
            measure();
        }
    }

    /** Measures the objective again at the state's potentials. */
    void measure() {
        if (!state.isLimitMet()) {
            dual.measure(here);
        }
    }

    /** The error that can be expected to be reached from here, in single or in double precision. */
    double errorFloor(boolean single) {
        return PrecisionPolicy.lbfgsFloor(single, here.size);
    }

    /** Whether the error is so small that rounding hinders progress. */
    boolean isNoisy() {
        return here.error < NEAR_FLOOR * errorFloor(state.isSingle());
    }

    /** Adds the last step, which has succeeded, to a history of gradients or of log-ratios. */
    void addTo(LbfgsHistory history, boolean inLogs) {
        if (inLogs) {
            history.rememberInLogs(step, trial.logRatios, here.logRatios);
        } else {
            history.remember(step, trial.gradient, here.gradient, here.targets);
        }
    }

    /** Tries the whole direction, and then less of it. If that fails, the potentials are back where they were. */
    boolean along(double[] direction) {
        return along(direction, false);
    }

    /** The same. If {@code mend} is set, a trial with a poor gain is projected before it is judged. */
    boolean along(double[] direction, boolean mend) {
        length = 1;
        double noise = 10 * here.mass * here.size * PrecisionPolicy.rounding(state.isSingle());
        for (int backtrack = 0; backtrack < MOST_BACKTRACKS && !state.isLimitMet(); backtrack++) {
            for (int e = 0; e < step.length; e++) {
                step[e] = length * direction[e];
            }
            dual.move(here, step);
            double slope = dual.slope(here, step);
            if (!(slope > 0 && slope < Double.POSITIVE_INFINITY)) {
                length *= PAST_BOUND;
                continue;
            }
            dual.measure(trial);
            double rise = dual.rise(here, trial);
            double endSlope = dual.slope(trial, step);
            // Near the optimum the rise is lost in rounding, and the slope at the end tells instead.
            boolean measurable = slope > noise;
            boolean rose = endSlope >= 0 || (measurable ? rise > 0 : endSlope > -0.9 * slope && rise > -noise);
            gain = measurable ? rise / slope : (1 + endSlope / slope) / 2;
            if (mend && !(rose && gain > GOOD_GAIN) && Double.isFinite(rise) && !state.isLimitMet()) {
                rose = mendTrial(slope, noise);
            }
            if (rose && Double.isFinite(endSlope + rise)) {
                P left = here;
                here = trial;
                trial = left;
                return true;
            }
            double share = measurable ? slope / (2 * (slope - rise)) : slope / (slope - endSlope);
            length *= share > 0.1 ? Math.min(share, 0.5) : 0.1;
        }
        Arrays.fill(step, 0);
        dual.move(here, step);
        state.restoreError(here.error);
        return false;
    }

    /** Takes a step of Sinkhorn's kind from the trial point, and says whether that ends above the present one. */
    private boolean mendTrial(double slope, double noise) {
        double[] further = new double[step.length];
        dual.project(trial, further);
        dual.move(trial, further);
        dual.measure(trial);
        Vectors.add(step, 1, further);
        double rise = dual.rise(here, trial);
        gain = Math.abs(rise) > noise ? rise / slope : 1 - trial.error / here.error;
        return gain > 0;
    }
}
