package dev.greenkhorn.internal.solver;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.Method;
import dev.greenkhorn.Options;
import dev.greenkhorn.Precision;
import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** The books of one solve: it calls the engine, counts the work and knows when to stop. */
public final class SolveState {
    /** Single precision cannot measure an error much below this. */
    private static final double SINGLE_FLOOR = 3e-5;
    /** Below this error the rounding that running marginals gather, pass after pass, begins to count. */
    private static final double DOUBLE_FLOOR = 1e-11;
    /** The passes that they may then run for. */
    private static final double FRESH_FOR = 40;
    /** A pass over fewer entries is too short for single precision to matter. */
    private static final double SINGLE_ENTRIES = 1e5;

    private final Instance instance;
    private final Engine engine;
    private final Iterate iterate;
    private final SolveSettings controls;
    private final MarginalTargets targets;
    private final ProgressReporter steps;
    private final MarginalErrors errors;
    private final double tolerance;
    private final double eta;
    private StallDetector plateau;
    private double plateauStart;
    private double freshAt;
    private double passes;
    private double error = Double.POSITIVE_INFINITY;
    private double cost;
    private boolean certified;
    private @Nullable Stop met;

    SolveState(Instance instance, Engine engine, Iterate iterate, SolveSettings controls) {
        this.instance = instance;
        this.engine = engine;
        this.iterate = iterate;
        this.controls = controls;
        targets = new MarginalTargets(instance, iterate);
        errors = new MarginalErrors(instance, iterate, targets);
        tolerance = controls.options().tolerance();
        eta = iterate.eta;
        plateau = new StallDetector(instance, iterate);
        steps = new ProgressReporter(this, controls);
        Precision precision = controls.options().precision();
        iterate.single = precision == Precision.MIXED
                || (precision == Precision.AUTO && controls.options().method() == Method.AUTO
                        && instance.cost().entries() >= SINGLE_ENTRIES);
    }

    public Instance instance() {
        return instance;
    }

    public Iterate iterate() {
        return iterate;
    }

    public ProgressReporter steps() {
        return steps;
    }

    public double passes() {
        return passes;
    }

    public double marginalError() {
        return error;
    }

    public MarginalTargets targets() {
        return targets;
    }

    /** The run of a piece of this problem, whose steps count as this run's. */
    public SolveState part(Instance piece, int[] marginals, Engine pieceEngine, Iterate pieceIterate,
            double pieceTolerance) {
        SelectedBatch whole = new SelectedBatch(instance.shape());
        double before = passes;
        double share = share(piece);
        Options options = controls.options().withTolerance(pieceTolerance).withMaxIterations(Long.MAX_VALUE);
        return new SolveState(piece, pieceEngine, pieceIterate,
                new SolveSettings(options, controls.batch(), OptionalDouble.empty(), 0,
                () -> limit() != null, progress -> {
                    int k = marginals[progress.marginal()];
                    passes = before + share * progress.passes();
                    error = progress.marginalError();
                    steps.took(whole.range(k, 0, instance.shape()[k]), progress);
                }, controls.units(), controls.started()));
    }

    /** Counts the final check of a piece. */
    public void absorb(SolveState part) {
        passes += share(part.instance);
    }

    private double share(Instance piece) {
        return (piece.marginals() - 1.0) / (instance.marginals() - 1);
    }

    public double tolerance() {
        return tolerance;
    }

    /** Moves to another η, and keeps the potentials as they are in the cost's units. */
    public void changeEta(double other) {
        for (double[] potentials : iterate.potentials) {
            for (int j = 0; j < potentials.length; j++) {
                potentials[j] *= iterate.eta / other;
            }
        }
        iterate.eta = other;
        moved();
    }

    /** Notes that the potentials have been changed without the engine. */
    public void moved() {
        errors.forget();
        certified = false;
    }

    /** Takes the error of potentials that have been put back. */
    public void expect(double knownError) {
        error = knownError;
    }

    /** Starts a stretch of plain steps, which is judged by itself. */
    public void startPlainSteps() {
        plateau = new StallDetector(instance, iterate);
        plateauStart = passes;
    }

    public void recompute() {
        engine.recompute(iterate);
        worked(1);
        checkFresh();
        error = errors.estimate();
    }

    public void recompute(SelectedBatch entries) {
        engine.recompute(iterate, entries.marginal, entries.points, entries.count);
        worked((double) entries.count / instance.shape()[entries.marginal]);
        for (int p = 0; p < entries.count; p++) {
            checkFresh(entries.marginal, entries.points[p]);
        }
    }

    public void balance(int k) {
        if (instance.isFixed(k)) {
            engine.balance(iterate, k);
            worked(1);
        } else {
            worked(engine.relax(iterate, k, targets.damping(k)));
        }
        checkFresh();
    }

    public void project(SelectedBatch batch) {
        errors.beforeProjecting(batch);
        engine.project(iterate, batch.marginal, batch.points, batch.count);
        passes += (double) batch.count / instance.shape()[batch.marginal];
        certified = false;
    }

    /** Counts a step, and tells the listener. */
    public void stepped(SelectedBatch choice) {
        error = errors.estimate();
        steps.took(choice, null);
    }

    /**
     * Whether the running marginals say that the solve is done, or that single precision has done what it can. A flat
     * error counts too: rounding leaves running marginals with unequal totals, which no projection can mend.
     */
    public boolean wantsFreshMarginals() {
        return error <= tolerance || (iterate.single && error < SINGLE_FLOOR)
                || (error < DOUBLE_FLOOR && passes - freshAt > FRESH_FOR) || plateau.wentFlat();
    }

    /** Measures the error afresh, in double precision from here on, and says whether it is within the tolerance. */
    public boolean certify() {
        if (!certified) {
            iterate.single = false;
            cost = engine.evaluate(iterate);
            worked(1);
            checkFresh();
            error = errors.exact();
            certified = true;
        }
        return error <= tolerance;
    }

    /** Why plain steps should stop short of the tolerance, or null to go on. */
    public @Nullable Stop reasonToStop() {
        Stop limit = limit();
        return limit == null && plateau.isHopeless(error, passes - plateauStart) ? Stop.STALLED : limit;
    }

    /** The caller's limit that has been met, or null. */
    public @Nullable Stop limit() {
        // Once met, a limit stands, whatever the caller answers later.
        met = met == null ? controls.limit(steps.iterations()) : met;
        return met;
    }

    public Outcome finish(Stop stop) {
        if (iterate.eta != eta) {
            changeEta(eta);
        }
        Stop found = certify() ? Stop.CONVERGED : stop;
        return new Outcome(found, error, cost, steps.iterations(), passes, iterate.potentials, iterate.logRatios,
                engine.name());
    }

    /** Counts a share of a pass. */
    public void worked(double share) {
        passes += share;
        moved();
    }

    private void checkFresh() {
        freshAt = passes;
        for (int k = 0; k < instance.marginals(); k++) {
            for (int j = 0; j < instance.shape()[k]; j++) {
                checkFresh(k, j);
            }
        }
    }

    private void checkFresh(int k, int j) {
        double logRatio = iterate.logRatios[k][j];
        if (logRatio == Double.NEGATIVE_INFINITY && instance.isFixed(k)) {
            throw new InfeasibleException(k, j);
        }
        if (!(logRatio < Double.POSITIVE_INFINITY)) {
            throw new DeviceUnavailableException(engine.name() + " computed " + logRatio + " for a marginal");
        }
    }
}
