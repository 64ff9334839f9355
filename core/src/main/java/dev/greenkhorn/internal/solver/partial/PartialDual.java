package dev.greenkhorn.internal.solver.partial;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.InfeasibleException;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The dual of entropic partial transport, over η. The plan is exp(−C/η + u ⊕ w), with u ≤ t and w ≤ 0, and the dual is
 * ⟨a, u − t⟩ + ⟨b, w⟩ + t·mass less the plan's total. A point whose log scale is below its ceiling is full.
 *
 * <p>The pivot marginal's points are called rows. {@link WaterFilling} gives their best u and t, which leaves a concave
 * function of the columns' w with a continuous gradient. Its value and gradient take two passes.
 */
final class PartialDual {
    /** Weights whose total is within this share of the mass must all be used up. */
    private static final double ROUNDING = 1e-13;

    /** A point at which the dual has been measured. */
    final class Point {
        /** u, t and w. */
        final double[] rows = new double[instance.shape()[pivot]];
        double level;
        final double[] columns = new double[capacities.length];
        /** The columns' log(r/b). */
        final double[] logRatios = new double[capacities.length];
        /** (b − r) over the mass. */
        final double[] gradient = new double[capacities.length];
        /** The w after an exact projection of the columns, which is a step of Sinkhorn's kind. */
        final double[] projected = new double[capacities.length];
        double error;

        /** Whether a column would not be full even at its ceiling, so that it belongs there. */
        boolean isSpare(int j) {
            return bounded && logRatios[j] < columns[j];
        }

        /** The logarithmic mean of b and r, over the mass. The gradient divided by it makes the column full. */
        double stiffness(int j) {
            double x = logRatios[j];
            return Math.max(Double.MIN_NORMAL, Math.abs(x) < 1e-8 ? capacities[j] : -gradient[j] / x);
        }
    }

    final Instance instance;
    final int pivot;
    /** The columns' weights over the mass. */
    final double[] capacities;
    private final Engine engine;
    private final Iterate iterate;
    private final double mass;
    /** False if the columns total the mass. They are then all full, and their ceiling only fixes a constant. */
    private final boolean bounded;
    private final int[] allRows;
    private double passes;

    PartialDual(Instance instance, double mass, Engine engine, Iterate iterate) {
        this.instance = instance;
        this.mass = mass;
        this.engine = engine;
        this.iterate = iterate;
        pivot = instance.pivot();
        capacities = Arrays.stream(instance.weights(1 - pivot)).map(weight -> weight / mass).toArray();
        bounded = Arrays.stream(capacities).sum() > 1 + ROUNDING;
        allRows = Tuples.range(instance.shape()[pivot]);
    }

    double eta() {
        return iterate.eta;
    }

    double passes() {
        return passes;
    }

    /** Counts visits to entries outside the engine. */
    void visited(double entries) {
        passes += entries / instance.cost().entries();
    }

    /** The nearest w that is allowed. */
    double capped(double logScale) {
        return bounded ? Math.min(0, logScale) : logScale;
    }

    /** Measures at the point's w, once that is shifted so that its largest is 0, which can only raise the dual. */
    void measure(Point point) {
        double largest = Arrays.stream(point.columns).max().orElseThrow();
        Arrays.setAll(point.columns, j -> point.columns[j] - largest);
        load(1 - pivot, point.columns);
        Arrays.fill(iterate.potentials[pivot], 0);
        engine.recompute(iterate, pivot, allRows, allRows.length);
        double[] ofRows = thresholds(pivot);
        point.level = level(pivot, ofRows);
        Arrays.setAll(point.rows, i -> Math.min(point.level, ofRows[i]));
        load(pivot, point.rows);
        engine.recompute(iterate);
        passes += 2;

        double[] ofColumns = thresholds(1 - pivot);
        double level = level(1 - pivot, ofColumns);
        for (int j = 0; j < capacities.length; j++) {
            point.logRatios[j] = Math.min(iterate.logRatios[1 - pivot][j], Iterate.SCORE_CEILING);
            point.gradient[j] = -capacities[j] * Math.expm1(point.logRatios[j]);
            point.projected[j] = Math.min(0, ofColumns[j] - level);
        }
        point.error = allowingForEngine(error(1 - pivot, ofColumns, level));
    }

    /** Measures both marginals afresh at a point, sets its error from them, and returns ⟨C,π⟩. */
    double certify(Point point) {
        load(pivot, point.rows);
        load(1 - pivot, point.columns);
        double cost = engine.evaluate(iterate);
        passes++;
        double worst = 0;
        for (int k = 0; k < 2; k++) {
            double[] thresholds = thresholds(k);
            worst = Math.max(worst, error(k, thresholds, level(k, thresholds)));
        }
        // The projection holds less than the mass if too few points have partners.
        double total = IntStream.range(0, allRows.length)
                .mapToDouble(i -> Math.exp(instance.logWeights(pivot)[i] + iterate.logRatios[pivot][i])).sum();
        point.error = allowingForEngine(Math.max(worst, Math.abs(total / mass - 1)));
        return cost;
    }

    /** The rise of the dual between two points, over the mass. */
    double rise(Point from, Point to) {
        double sum = 0;
        double unsent = 1;
        for (int i = 0; i < allRows.length; i++) {
            if (from.rows[i] < from.level || to.rows[i] < to.level) {
                sum += instance.weights(pivot)[i] / mass * (to.rows[i] - from.rows[i]);
                unsent -= instance.weights(pivot)[i] / mass;
            }
        }
        for (int j = 0; j < capacities.length; j++) {
            sum += capacities[j] * (to.columns[j] - from.columns[j]);
        }
        return sum + unsent * (to.level - from.level);
    }

    /** How far rounding alone can move the dual, or a marginal's error, near a point. */
    double noise(Point point) {
        double size = 10 + Math.abs(point.level);
        for (int j = 0; j < capacities.length; j++) {
            size += Math.min(1, capacities[j]) * Math.abs(point.columns[j]);
        }
        return 16 * Math.ulp(size);
    }

    /** By marginal, the log scales of the plan over the mass. */
    double[][] logScales(Point point) {
        double[][] logScales = new double[2][];
        logScales[pivot] = Arrays.stream(point.rows).map(u -> u - Math.log(mass)).toArray();
        logScales[1 - pivot] = point.columns;
        return logScales;
    }

    private void load(int k, double[] logScales) {
        Arrays.setAll(iterate.potentials[k], j -> logScales[j] - instance.logWeights(k)[j]);
    }

    /** The log scale at which each point of a marginal would be full, from its fresh log-ratios. */
    private double[] thresholds(int k) {
        double[] thresholds = new double[instance.shape()[k]];
        for (int j = 0; j < thresholds.length; j++) {
            if (!(iterate.logRatios[k][j] < Double.POSITIVE_INFINITY)) {
                throw new DeviceUnavailableException(
                        engine.name() + " computed " + iterate.logRatios[k][j] + " for a marginal");
            }
            thresholds[j] = instance.logWeights(k)[j] + iterate.potentials[k][j] - iterate.logRatios[k][j];
        }
        return thresholds;
    }

    private double level(int k, double[] thresholds) {
        double level = WaterFilling.level(instance.weights(k), thresholds, mass);
        if (level == Double.NEGATIVE_INFINITY) {
            throw new InfeasibleException(-1, -1);
        }
        return level;
    }

    /** The distance from a marginal to its projection, over the mass. Both are 0 just at the optimum. */
    private double error(int k, double[] thresholds, double level) {
        double error = 0;
        for (int j = 0; j < thresholds.length; j++) {
            double found = Math.exp(Math.min(iterate.logRatios[k][j], Iterate.SCORE_CEILING));
            error += instance.weights(k)[j] * Math.abs(found - Math.exp(Math.min(0, level - thresholds[j])));
        }
        return error / mass;
    }

    private double allowingForEngine(double measured) {
        return measured + engine.errorBound() * (1 + measured);
    }
}
