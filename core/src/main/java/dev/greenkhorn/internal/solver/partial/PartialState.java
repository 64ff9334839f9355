package dev.greenkhorn.internal.solver.partial;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.InfeasibleException;
import dev.greenkhorn.internal.solver.CostError;
import dev.greenkhorn.internal.solver.Outcome;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.SolveState;
import dev.greenkhorn.internal.solver.concave.WholeStep;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The state of an entropic partial transport solve. The plan is exp(−C/η + u ⊕ w), with u ≤ t and w ≤ 0. A point whose
 * log scale is below its ceiling is full. The pivot marginal's points are called rows.
 */
final class PartialState extends SolveState {
    final Instance instance;
    final int pivot;
    final double mass;
    /** u, w and t. */
    final double[] rows;
    final double[] columns;
    double level;

    private final Engine engine;
    private final Iterate iterate;
    private final int[] allRows;
    /** Whether the rows have been projected since the columns last changed. */
    private boolean fitted;
    private double cost;

    PartialState(Instance instance, double mass, Engine engine, Iterate iterate, SolveSettings settings) {
        super(List.of(engine), List.of(iterate), settings, denseEntries(instance));
        this.instance = instance;
        this.mass = mass;
        this.engine = engine;
        this.iterate = iterate;
        pivot = instance.pivot();
        allRows = Tuples.range(instance.shape()[pivot]);
        rows = new double[allRows.length];
        columns = new double[instance.shape()[1 - pivot]];
        settings.warmStart().ifPresent(warm -> Arrays.setAll(columns,
                j -> iterate.potentials[1 - pivot][j] + warm.eta() / iterate.eta * instance.logWeights(1 - pivot)[j]));
    }

    @Override
    protected void scalePotentials(double factor) {
        Arrays.setAll(columns, j -> factor * columns[j]);
    }

    @Override
    public void moved() {
        super.moved();
        fitted = false;
    }

    /**
     * Projects the rows, and measures the columns, in two passes. It counts as a step.
     *
     * @param logRatios takes the columns' log(r/b)
     * @param projected takes the w that an exact projection of the columns would give
     */
    void step(double[] logRatios, double[] projected) {
        fitRows();
        engine.recompute(iterate);
        countPasses(1);
        double[] thresholds = thresholds(1 - pivot);
        double columnLevel = level(1 - pivot, thresholds);
        for (int j = 0; j < columns.length; j++) {
            logRatios[j] = Math.min(iterate.logRatios[1 - pivot][j], Iterate.SCORE_CEILING);
            projected[j] = Math.min(0, thresholds[j] - columnLevel);
        }
        measured(error(1 - pivot, thresholds, columnLevel));
        countStep();
        new WholeStep(this, pivot, () -> Optional.of(settings().units().potentials(iterate))).report();
    }

    /** Projects the rows, once w is shifted so that its largest is 0, which can only raise the dual. */
    private void fitRows() {
        double largest = Arrays.stream(columns).max().orElseThrow();
        Arrays.setAll(columns, j -> columns[j] - largest);
        load(1 - pivot, columns);
        Arrays.fill(iterate.potentials[pivot], 0);
        engine.recompute(iterate, pivot, allRows, allRows.length);
        countPasses(1);
        double[] thresholds = thresholds(pivot);
        level = level(pivot, thresholds);
        Arrays.setAll(rows, i -> Math.min(level, thresholds[i]));
        load(pivot, rows);
        fitted = true;
    }

    @Override
    protected double measureExactly() {
        if (!fitted) {
            fitRows();
        }
        cost = engine.evaluate(iterate);
        countPasses(1);
        double worst = 0;
        for (int k = 0; k < 2; k++) {
            double[] thresholds = thresholds(k);
            worst = Math.max(worst, error(k, thresholds, level(k, thresholds)));
        }
        // The projection holds less than the mass if too few points have partners.
        double total = IntStream.range(0, allRows.length)
                .mapToDouble(i -> Math.exp(instance.logWeights(pivot)[i] + iterate.logRatios[pivot][i])).sum();
        return Math.max(worst, Math.abs(total / mass - 1));
    }

    /** The rows may have been projected in single precision, so the next measurement projects them again. */
    @Override
    protected boolean completePlan(Stop stop) {
        return true;
    }

    @Override
    protected CostError costError() {
        double[][] thresholds = {thresholds(0), thresholds(1)};
        double[] levels = {level(0, thresholds[0]), level(1, thresholds[1])};
        return settings().units().geometryOf(instance).map(geometry -> CostError.of(geometry, instance, iterate, cost,
                (k, j) -> Math.exp(Math.min(0, levels[k] - thresholds[k][j])), false)).orElse(CostError.NONE);
    }

    /** The result, after the {@link #verdict}. */
    Outcome finish(Stop stop) {
        Stop found = verdict(stop);
        return new Outcome(found, marginalError(), cost, steps(), passes(), iterate.potentials, iterate.logRatios,
                engineName(), etaReached());
    }

    private void load(int k, double[] logScales) {
        Arrays.setAll(iterate.potentials[k], j -> logScales[j] - instance.logWeights(k)[j]);
    }

    /** The log scale at which each point of a marginal would be full, from its fresh log-ratios. */
    private double[] thresholds(int k) {
        double[] thresholds = new double[instance.shape()[k]];
        for (int j = 0; j < thresholds.length; j++) {
            checkLogRatio(engine, iterate.logRatios[k][j]);
            thresholds[j] = instance.logWeights(k)[j] + iterate.potentials[k][j] - iterate.logRatios[k][j];
        }
        return thresholds;
    }

    private double level(int k, double[] thresholds) {
        double found = WaterFilling.level(instance.weights(k), thresholds, mass);
        if (found == Double.NEGATIVE_INFINITY) {
            throw new InfeasibleException(-1, -1);
        }
        return found;
    }

    /** The distance from a marginal to its projection, over the mass. Both are 0 just at the optimum. */
    private double error(int k, double[] thresholds, double itsLevel) {
        double error = 0;
        for (int j = 0; j < thresholds.length; j++) {
            double found = Math.exp(Math.min(iterate.logRatios[k][j], Iterate.SCORE_CEILING));
            error += instance.weights(k)[j] * Math.abs(found - Math.exp(Math.min(0, itsLevel - thresholds[j])));
        }
        return error / mass;
    }
}
