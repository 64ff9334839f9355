package dev.greenkhorn.internal.solver.partial;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.solver.accelerated.ListedPlan;
import dev.greenkhorn.internal.solver.accelerated.ShortList;
import dev.greenkhorn.internal.solver.concave.ConcaveDual;
import dev.greenkhorn.internal.solver.concave.Curvature;
import dev.greenkhorn.internal.solver.concave.DualPoint;
import java.util.Arrays;

/**
 * The dual of entropic partial transport, over η: ⟨a, u − t⟩ + ⟨b, w⟩ + t·mass less the plan's total, in the terms of
 * {@link PartialState}. {@link WaterFilling} gives the rows' best u and t, which leaves a concave function of the
 * columns' w with a continuous gradient. Its value and gradient take two passes.
 *
 * <p>The ceiling on w is kept by a two-metric projection (Bertsekas, "Projected Newton Methods for Optimization
 * Problems with Simple Constraints", 1982). Spare columns go to their ceiling, and the others' step is cut off there.
 */
final class PartialDual implements ConcaveDual<PartialDual.Point> {
    /** Weights whose total is within this share of the mass must all be used up. */
    private static final double ROUNDING = 1e-13;
    /** L-BFGS beats all but the fastest projections (chosen on clouds of 1500 to 3000 points). */
    private static final double FAST_SHARE = 0.02;

    /** A point at which the dual has been measured. A spare column has no target, and no gradient. */
    static final class Point extends DualPoint {
        /** u, w and t. */
        final double[] rows;
        final double[] columns;
        double level;
        /** The w after an exact projection of the columns. */
        final double[] projected;
        /** Whether a column would not be full even at its ceiling, so that it belongs there. */
        final boolean[] spare;

        private Point(int rowCount, int columnCount) {
            super(columnCount);
            rows = new double[rowCount];
            columns = new double[columnCount];
            projected = new double[columnCount];
            spare = new boolean[columnCount];
        }
    }

    private final PartialState state;
    private final Instance instance;
    /** The columns' weights over the mass. */
    private final double[] capacities;
    /** False if the columns total the mass. They are then all full, and their ceiling only fixes a constant. */
    private final boolean bounded;

    PartialDual(PartialState state) {
        this.state = state;
        instance = state.instance;
        capacities = Arrays.stream(instance.weights(1 - state.pivot)).map(weight -> weight / state.mass).toArray();
        bounded = Arrays.stream(capacities).sum() > 1 + ROUNDING;
    }

    @Override
    public PartialState state() {
        return state;
    }

    @Override
    public Point newPoint() {
        return new Point(state.rows.length, capacities.length);
    }

    @Override
    public void measure(Point point) {
        state.step(point.logRatios, point.projected);
        System.arraycopy(state.rows, 0, point.rows, 0, point.rows.length);
        System.arraycopy(state.columns, 0, point.columns, 0, capacities.length);
        point.level = state.level;
        point.size = size(point);
        point.error = state.marginalError();
        for (int j = 0; j < capacities.length; j++) {
            double x = point.logRatios[j];
            double room = room(point, j);
            point.spare[j] = bounded && x < point.columns[j];
            point.targets[j] = point.spare[j] ? 0 : capacities[j];
            point.gradient[j] = point.spare[j] ? 0 : room;
            point.stiffness[j] = Math.max(Double.MIN_NORMAL, Math.abs(x) < 1e-8 ? capacities[j] : -room / x);
            // A column with no partner must not make the distance from the targets undefined.
            point.logRatios[j] = Math.max(x, -Double.MAX_VALUE);
        }
    }

    /** (b − r) over the mass. */
    private double room(Point point, int j) {
        return -capacities[j] * Math.expm1(point.logRatios[j]);
    }

    /** The step also takes the shift that brings the largest w to 0. */
    @Override
    public void move(Point from, double[] step) {
        double[] columns = state.columns;
        Arrays.setAll(columns, j -> bounded ? Math.min(0, from.columns[j] + step[j]) : from.columns[j] + step[j]);
        double largest = Arrays.stream(columns).max().orElseThrow();
        Arrays.setAll(step, j -> columns[j] - largest - from.columns[j]);
        state.moved();
    }

    @Override
    public double[] unknowns(Point point) {
        return point.columns.clone();
    }

    @Override
    public double rise(Point from, Point to) {
        double[] weights = instance.weights(state.pivot);
        double sum = 0;
        double unsent = 1;
        for (int i = 0; i < weights.length; i++) {
            if (from.rows[i] < from.level || to.rows[i] < to.level) {
                sum += weights[i] / state.mass * (to.rows[i] - from.rows[i]);
                unsent -= weights[i] / state.mass;
            }
        }
        for (int j = 0; j < capacities.length; j++) {
            sum += capacities[j] * (to.columns[j] - from.columns[j]);
        }
        return sum + unsent * (to.level - from.level);
    }

    @Override
    public double slope(Point point, double[] step) {
        double slope = 0;
        for (int j = 0; j < step.length; j++) {
            slope += step[j] == 0 ? 0 : step[j] * (point.spare[j] ? room(point, j) : point.gradient[j]);
        }
        return slope;
    }

    private double size(Point point) {
        double size = 10 + Math.abs(point.level);
        for (int j = 0; j < capacities.length; j++) {
            size += Math.min(1, capacities[j]) * Math.abs(point.columns[j]);
        }
        return size;
    }

    @Override
    public void project(Point point, double[] direction) {
        Arrays.setAll(direction, j -> point.projected[j] - point.columns[j]);
    }

    @Override
    public void constrain(Point point, double[] direction) {
        Arrays.setAll(direction, j -> point.spare[j] ? -point.columns[j] : direction[j]);
    }

    @Override
    public void precondition(Point point, double[] vector) {
        Arrays.setAll(vector, j -> point.spare[j] ? 0 : vector[j] / point.stiffness[j]);
    }

    @Override
    public double fastShare() {
        return FAST_SHARE;
    }

    /** The curvature jumps where a row ceases to be full. */
    @Override
    public boolean hasKinks() {
        return true;
    }

    @Override
    public double newtonPrice(double speedup) {
        return ListedPlan.newtonPrice(instance, state.eta(), capacities.length, speedup);
    }

    @Override
    public Curvature<Point> scan(Point point, double logFloor) {
        ShortList list = ShortList.scan(instance, logScales(point), state.eta(), logFloor,
                state.scanner(0, instance.cost()));
        return (at, floor) -> new PartialHessian(this, at, list, floor);
    }

    /** By marginal, the log scales of the plan over the mass. */
    double[][] logScales(Point point) {
        double[][] logScales = new double[2][];
        logScales[state.pivot] = Arrays.stream(point.rows).map(u -> u - Math.log(state.mass)).toArray();
        logScales[1 - state.pivot] = point.columns;
        return logScales;
    }
}
