package dev.greenkhorn.internal.solver;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.Method;
import dev.greenkhorn.Precision;
import dev.greenkhorn.Progress;
import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The books of one solve: it calls the engine, counts the work, tells the listener and knows when to stop. */
final class Run implements Progress {
    /** Single precision cannot measure an error much below this. */
    private static final double SINGLE_FLOOR = 3e-5;

    private final Instance instance;
    private final Engine engine;
    private final Iterate iterate;
    private final Controls controls;
    private final double tolerance;
    private final Plateau plateau;
    private Choice last;
    private long iterations;
    private double passes;
    private double error = Double.POSITIVE_INFINITY;
    private double cost;
    private boolean certified;

    Run(Instance instance, Engine engine, Iterate iterate, Controls controls) {
        this.instance = instance;
        this.engine = engine;
        this.iterate = iterate;
        this.controls = controls;
        tolerance = controls.options().tolerance();
        plateau = new Plateau(instance, iterate);
        last = new Choice(instance.shape());
        Precision precision = controls.options().precision();
        iterate.single = precision == Precision.MIXED
                || (precision == Precision.AUTO && controls.options().method() == Method.AUTO);
    }

    Instance instance() {
        return instance;
    }

    Iterate iterate() {
        return iterate;
    }

    void recompute() {
        engine.recompute(iterate);
        worked(1);
        checkFresh();
        error = estimateError();
    }

    void recompute(Choice entries) {
        engine.recompute(iterate, entries.marginal, entries.points, entries.count);
        worked((double) entries.count / instance.shape()[entries.marginal]);
        for (int p = 0; p < entries.count; p++) {
            checkFresh(entries.marginal, entries.points[p]);
        }
    }

    void balance(int k) {
        engine.balance(iterate, k);
        worked(1);
        checkFresh();
    }

    void project(Choice batch) {
        engine.project(iterate, batch.marginal, batch.points, batch.count);
        worked((double) batch.count / instance.shape()[batch.marginal]);
    }

    /** Counts a step, and tells the listener. */
    void stepped(Choice choice) {
        iterations++;
        last = choice;
        error = estimateError();
        Consumer<Progress> listener = controls.listener();
        if (listener != null) {
            listener.accept(this);
        }
    }

    /**
     * Whether the running marginals say that the solve is done, or that single precision has done what it can. A flat
     * error counts too: rounding leaves running marginals with unequal totals, which no projection can mend.
     */
    boolean wantsFreshMarginals() {
        return error <= tolerance || (iterate.single && error < SINGLE_FLOOR) || plateau.wentFlat();
    }

    /** Measures the error afresh, in double precision from here on, and says whether it is within the tolerance. */
    boolean certify() {
        if (!certified) {
            iterate.single = false;
            cost = engine.evaluate(iterate);
            worked(1);
            checkFresh();
            error = exactError();
            certified = true;
        }
        return error <= tolerance;
    }

    /** Why to stop short of the tolerance, or null to go on. */
    @Nullable Stop reasonToStop() {
        if (controls.cancelled().getAsBoolean() || Thread.currentThread().isInterrupted()) {
            return Stop.CANCELLED;
        }
        if (iterations >= controls.options().maxIterations()) {
            return Stop.ITERATION_LIMIT;
        }
        return plateau.isHopeless(error, passes) ? Stop.STALLED : null;
    }

    Outcome finish(Stop stop) {
        Stop found = certify() ? Stop.CONVERGED : stop;
        return new Outcome(found, error, cost, iterations, passes, iterate.potentials, iterate.logRatios);
    }

    private void worked(double share) {
        passes += share;
        certified = false;
    }

    /** The score is a(eˣ − 1 − x), so |r − a| needs no exp. */
    private double estimateError() {
        double worst = 0;
        for (int k = 0; k < instance.marginals(); k++) {
            double[] weights = instance.weights(k);
            double[] logRatios = iterate.logRatios[k];
            double[] scores = iterate.scores[k];
            double sum = 0;
            for (int j = 0; j < weights.length; j++) {
                sum += logRatios[j] < -40 ? weights[j] : Math.abs(scores[j] + weights[j] * logRatios[j]);
            }
            worst = Math.max(worst, sum);
        }
        return worst / instance.mass();
    }

    private double exactError() {
        double worst = 0;
        for (int k = 0; k < instance.marginals(); k++) {
            double sum = 0;
            for (int j = 0; j < instance.shape()[k]; j++) {
                double x = iterate.logRatios[k][j];
                sum += x > 50
                        ? Math.exp(x + instance.logWeights(k)[j]) : instance.weights(k)[j] * Math.abs(Math.expm1(x));
            }
            worst = Math.max(worst, sum);
        }
        return worst / instance.mass();
    }

    private void checkFresh() {
        for (int k = 0; k < instance.marginals(); k++) {
            for (int j = 0; j < instance.shape()[k]; j++) {
                checkFresh(k, j);
            }
        }
    }

    private void checkFresh(int k, int j) {
        double logRatio = iterate.logRatios[k][j];
        if (logRatio == Double.NEGATIVE_INFINITY) {
            throw new InfeasibleException(k, j);
        }
        if (!Double.isFinite(logRatio)) {
            throw new DeviceUnavailableException(engine.name() + " computed " + logRatio + " for a marginal");
        }
    }

    @Override
    public long iterations() {
        return iterations;
    }

    @Override
    public double passes() {
        return passes;
    }

    @Override
    public double marginalError() {
        return error;
    }

    @Override
    public double seconds() {
        return controls.seconds();
    }

    @Override
    public int marginal() {
        return last.marginal;
    }

    @Override
    public int[] batch() {
        return Arrays.stream(last.points, 0, last.count).map(j -> controls.support()[last.marginal][j]).toArray();
    }
}
