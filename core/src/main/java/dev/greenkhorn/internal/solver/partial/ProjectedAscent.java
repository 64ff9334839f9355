package dev.greenkhorn.internal.solver.partial;

import dev.greenkhorn.Options;
import dev.greenkhorn.internal.solver.accelerated.LbfgsHistory;
import dev.greenkhorn.internal.solver.accelerated.ShortList;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes steps up the {@link PartialDual} by a two-metric projection (Bertsekas, "Projected Newton Methods for
 * Optimization Problems with Simple Constraints", 1982). Spare columns go to their ceiling. The others take a step of
 * L-BFGS, or a damped Newton step, which is cut off at the ceiling. Each step is kept only if the dual rose.
 */
final class ProjectedAscent {
    /** The radius bounds a step, in units of η. These constants were chosen with PartialSweepTest's problems. */
    private static final double FIRST_RADIUS = 10;
    private static final double LEAST_RADIUS = 0.5;
    private static final double MOST_RADIUS = 1e12;
    private static final double GROWTH = 4;
    /** The radius grows after a step that rose by this share of what its slope promised. */
    private static final double GOOD_GAIN = 0.4;
    private static final int MOST_BACKTRACKS = 6;
    /** Each column is damped as if it had this share of the mean error, and a little more keeps the matrix definite. */
    private static final double EVEN_DAMPING = 0.1;
    private static final double LEAST_RIDGE = 1e-15;
    /** The entries that are too light to list hold about this share of the tolerance, or of the second of these. */
    private static final double NEGLIGIBLE = 1e-3;
    private static final double LIST_ERROR = 1e-6;
    /** The list is made anew once it has lost mass of this share of the error. */
    private static final double STALE = 0.1;
    /** Beyond the first share of missing mass the history makes up for it, and beyond the second a list is no use. */
    private static final double NEEDS_HISTORY = 0.01;
    private static final double MOST_MISSING = 0.5;

    private final PartialDual dual;
    private final int threads;
    private final double logFloor;
    private final BooleanSupplier stopped;
    private final Consumer<PartialDual.Point> measured;
    private final LbfgsHistory history;
    private final double[] direction;
    private PartialDual.Point here;
    private PartialDual.Point trial;
    private double radius = FIRST_RADIUS;
    private @Nullable ShortList list;
    /** The share of the mass that the list missed when it was made. */
    private double missing;
    /** The least η at which the plan was too dense to list. */
    private double denseEta = Double.POSITIVE_INFINITY;

    /** Takes what is told of each trial point once it has been measured. */
    ProjectedAscent(PartialDual dual, Options options, BooleanSupplier stopped, Consumer<PartialDual.Point> measured) {
        this.dual = dual;
        this.stopped = stopped;
        this.measured = measured;
        threads = options.threads();
        direction = new double[dual.capacities.length];
        logFloor = Math.log(NEGLIGIBLE * Math.max(Math.ulp(1.0), Math.min(LIST_ERROR, options.tolerance()))
                / direction.length);
        history = new LbfgsHistory(direction.length);
        here = dual.new Point();
        trial = dual.new Point();
    }

    PartialDual.Point here() {
        return here;
    }

    /** Forgets the earlier steps, as it must when η changes. */
    void reset() {
        history.clear();
        radius = FIRST_RADIUS;
    }

    /** Projects the columns exactly, which never lowers the dual. It mends a column that is off by a large factor. */
    void project() {
        if (!stopped.getAsBoolean()) {
            project(here);
        }
    }

    private void project(PartialDual.Point point) {
        System.arraycopy(point.projected, 0, point.columns, 0, direction.length);
        dual.measure(point);
        measured.accept(point);
    }

    /** Takes a step of L-BFGS, or a projection if that fails. */
    void quasiNewtonStep() {
        if (step(vector -> Arrays.setAll(vector, j -> vector[j] / here.stiffness(j)), false)) {
            remember();
        } else {
            history.clear();
            project();
        }
    }

    /** Takes a Newton step, or one of L-BFGS if the plan is too dense to list. */
    void newtonStep() {
        if (dual.eta() >= denseEta) {
            quasiNewtonStep();
            return;
        }
        if (history.isEmpty()) {
            project();
        }
        PartialHessian hessian = hessian();
        if (missing > MOST_MISSING) {
            denseEta = dual.eta();
            list = null;
            return;
        }
        double even = EVEN_DAMPING * Math.min(1, here.error);
        hessian.factor(j -> (Math.abs(here.gradient[j]) + even * dual.capacities[j]) / radius
                + LEAST_RIDGE * dual.capacities[j]);
        boolean rose = step(vector -> hessian.solve(vector, stopped), true);
        if (rose && missing > NEEDS_HISTORY && missing > here.error) {
            remember();
        } else {
            history.clear();
        }
    }

    private PartialHessian hessian() {
        if (list != null) {
            PartialHessian hessian = new PartialHessian(dual, here, list, logFloor);
            if (hessian.missing() < 2 * missing + STALE * here.error + dual.noise(here)) {
                missing = Math.min(missing, hessian.missing());
                return hessian;
            }
        }
        list = ShortList.scan(dual.instance, dual.logScales(here), dual.eta(), logFloor, threads);
        dual.visited(dual.instance.cost().entries());
        PartialHessian hessian = new PartialHessian(dual, here, list, logFloor);
        missing = hessian.missing();
        return hessian;
    }

    /**
     * Searches along a direction, and adjusts the radius.
     *
     * @param guess divides a vector by an estimate of minus the Hessian
     * @param newton whether that estimate is damped. If not, each move is held to the radius.
     */
    private boolean step(Consumer<double[]> guess, boolean newton) {
        Arrays.setAll(direction, j -> here.isSpare(j) ? 0 : here.gradient[j]);
        history.solve(direction, vector -> {
            Arrays.setAll(vector, j -> here.isSpare(j) ? 0 : vector[j]);
            guess.accept(vector);
        });
        double longest = 0;
        for (int j = 0; j < direction.length; j++) {
            double most = newton ? Double.POSITIVE_INFINITY : radius + Math.abs(here.logRatios[j]);
            direction[j] = here.isSpare(j) ? -here.columns[j] : Math.max(-most, Math.min(most, direction[j]));
            longest = Math.max(longest, Math.abs(direction[j]));
        }
        double length = 1;
        for (int backtrack = 0; backtrack < MOST_BACKTRACKS && Double.isFinite(longest) && !stopped.getAsBoolean();
                backtrack++, length /= GROWTH) {
            double gain = gain(length, newton);
            if (gain > 0) {
                radius = length < 1 ? Math.max(LEAST_RADIUS, Math.min(radius, longest) * 2 * length)
                        : gain > GOOD_GAIN ? Math.min(MOST_RADIUS, GROWTH * radius) : radius;
                PartialDual.Point left = here;
                here = trial;
                trial = left;
                return true;
            }
        }
        radius = LEAST_RADIUS;
        return false;
    }

    /**
     * Measures a trial point, and returns the rise of the dual as a share of what its slope promised.
     *
     * @param mend whether to project the columns of a poor trial. A column may have passed the point at which its rows
     *     cease to be full, which no Hessian foresees. That brings it back, and keeps the rest of the step.
     */
    private double gain(double length, boolean mend) {
        Arrays.setAll(trial.columns, j -> dual.capped(here.columns[j] + length * direction[j]));
        if (!(slope(here) > 0)) {
            return 0;
        }
        dual.measure(trial);
        measured.accept(trial);
        double slope = slope(here);
        double rise = dual.rise(here, trial);
        double noise = dual.noise(here);
        // Near the optimum the rise is lost in rounding, and the slope at the end tells instead.
        double gain = slope > noise || rise < -noise ? rise / Math.abs(slope)
                : (slope + slope(trial)) / Math.abs(2 * slope);
        if (!mend || gain > GOOD_GAIN || stopped.getAsBoolean()) {
            return gain;
        }
        project(trial);
        rise = dual.rise(here, trial);
        return Math.abs(rise) > noise ? rise / Math.abs(slope) : 1 - trial.error / here.error;
    }

    /** The slope at a point, along the way from here to the trial point. */
    private double slope(PartialDual.Point point) {
        double slope = 0;
        for (int j = 0; j < direction.length; j++) {
            slope += point.gradient[j] * (trial.columns[j] - here.columns[j]);
        }
        return slope;
    }

    /** Records the last step, in the columns that are not spare. */
    private void remember() {
        Arrays.setAll(direction, j -> here.isSpare(j) ? 0 : here.columns[j] - trial.columns[j]);
        double[] before = trial.gradient;
        Arrays.setAll(before, j -> here.isSpare(j) ? here.gradient[j] : before[j]);
        history.remember(1, direction, before, here.gradient, dual.capacities);
    }
}
