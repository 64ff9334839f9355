package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Progress;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.StepReport;
import dev.greenkhorn.internal.engine.StepRequest;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.solver.SolveStatus.Unfinished;
import java.util.Optional;

/**
 * One solve's iterate and engine. Every method calls the engine through this class, which counts the passes and keeps
 * the marginal error up to date.
 */
public final class SolveState {
    private final Instance instance;
    private final Engine engine;
    private final Iterate iterate;
    private final SolveSettings settings;
    private final MarginalTargets targets;
    private final MarginalErrors errors;
    private final MarginalChecks checks;
    private final ProgressReporter progress;
    private final Limits limits;
    private final double tolerance;
    private final double targetEta;
    private double passes;
    /** The passes that had been made when every marginal was last computed afresh. */
    private double freshAt;
    private double error = Double.POSITIVE_INFINITY;
    private double cost;
    /** Whether the error and the cost were measured in double precision at the potentials as they now stand. */
    private boolean certified;

    /** Starts a solve at the iterate, whose η is the one to solve for, and chooses the precision to start in. */
    public SolveState(Instance instance, Engine engine, Iterate iterate, SolveSettings settings) {
        this.instance = instance;
        this.engine = engine;
        this.iterate = iterate;
        this.settings = settings;
        targets = new MarginalTargets(instance, iterate);
        errors = new MarginalErrors(instance, iterate, targets);
        checks = new MarginalChecks(instance, iterate, engine);
        limits = new Limits(settings);
        tolerance = settings.options().tolerance();
        targetEta = iterate.eta;
        progress = new ProgressReporter(this, settings);
        iterate.single = instance.cost().sparse().isEmpty()
                && PrecisionPolicy.startsInSingle(settings.options(), instance.cost().entries());
    }

    public Instance instance() {
        return instance;
    }

    public Iterate iterate() {
        return iterate;
    }

    public MarginalTargets targets() {
        return targets;
    }

    SolveSettings settings() {
        return settings;
    }

    public double tolerance() {
        return tolerance;
    }

    /** The most threads that work on the host may use. */
    public int threads() {
        return settings.options().threads();
    }

    public double passes() {
        return passes;
    }

    double passesSinceFresh() {
        return passes - freshAt;
    }

    public double marginalError() {
        return error;
    }

    /** {@code RUNNING}, or the caller's limit that has been met. */
    public SolveStatus limitStatus() {
        return limits.after(progress.iterations());
    }

    /** Whether the caller has cancelled, or the time or the steps have run out. */
    public boolean isLimitMet() {
        return limitStatus() != Unfinished.RUNNING;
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
        iterate.summary = null;
        errors.forget();
        certified = false;
    }

    /** Counts work, in passes, that may have changed any marginal. */
    public void worked(double share) {
        passes += share;
        moved();
    }

    /** Sets the error back, after the potentials have been put back to where it was measured. */
    public void restoreError(double knownError) {
        error = knownError;
    }

    /** Computes every marginal afresh, and the error from them. */
    public void recompute() {
        engine.recompute(iterate);
        refreshed(1);
        error = allowingForEngine(errors.estimate());
    }

    /** Computes some entries of one marginal afresh. */
    public void recompute(SelectedBatch entries) {
        engine.recompute(iterate, entries.marginal, entries.points, entries.count);
        worked((double) entries.count / instance.shape()[entries.marginal]);
        checks.checkFresh(entries);
    }

    /** Projects onto the whole of marginal k, and computes every marginal afresh. */
    public void balance(int k) {
        if (instance.isFixed(k)) {
            engine.balance(iterate, k);
            refreshed(1);
        } else {
            refreshed(engine.relax(iterate, k, targets.damping(k)));
        }
    }

    /** Projects onto a batch, and updates the other marginals incrementally. */
    public void project(SelectedBatch batch) {
        errors.beforeProjecting(batch);
        engine.project(iterate, batch.marginal, batch.points, batch.count);
        passes += (double) batch.count / instance.shape()[batch.marginal];
        certified = false;
    }

    /** As {@link #project}, if the engine keeps the marginals itself. Otherwise it returns false, and takes no step. */
    public boolean projectOnDevice(SelectedBatch batch, StepRequest request) {
        Optional<StepReport> report = engine.step(iterate, batch.marginal, batch.points, batch.count, request);
        if (report.isPresent()) {
            passes += (double) batch.count / instance.shape()[batch.marginal] + report.get().recomputedPasses();
            progress.projected(report.get().gain());
            errors.forget();
            certified = false;
        }
        return report.isPresent();
    }

    /** Has a device check itself, since a fault of its own may be why the solve has stopped gaining. */
    public void verifyEngine() {
        engine.verify(iterate);
    }

    /** Notes the batch of a greedy or cyclic step before it is projected, so that its gain can be reported. */
    public void selected(SelectedBatch batch) {
        progress.beforeProjecting(batch);
    }

    /** Counts a step, and tells the listener. */
    public void stepped(SelectedBatch batch) {
        error = allowingForEngine(errors.estimate());
        progress.stepped(batch, null);
    }

    /** Counts a step of a {@link Subproblem}, and tells the listener. */
    void steppedInPiece(SelectedBatch batch, Progress step, double passesNow) {
        passes = passesNow;
        error = step.marginalError();
        progress.stepped(batch, step);
    }

    /** Measures the error afresh, in double precision from here on, and says whether it is within the tolerance. */
    public boolean certify() {
        if (!certified) {
            iterate.single = false;
            cost = engine.evaluate(iterate);
            refreshed(1);
            error = allowingForEngine(errors.exact());
            certified = true;
        }
        return error <= tolerance;
    }

    /** Measures the result at the problem's own η. The given reason is reported only if it has not converged. */
    public Outcome finish(Stop stop) {
        if (iterate.eta != targetEta) {
            changeEta(targetEta);
        }
        Stop found = certify() ? Stop.CONVERGED : stop;
        return new Outcome(found, error, cost, progress.iterations(), passes, iterate.potentials, iterate.logRatios,
                engine.name());
    }

    /** Bounds the true plan's error by that of the engine's, whose marginals total at most 1 plus their error. */
    private double allowingForEngine(double measured) {
        double bound = engine.errorBound();
        return bound == 0 ? measured : measured + bound * (1 + measured);
    }

    /** Counts the passes of a call that computed every marginal afresh, and checks those marginals. */
    private void refreshed(double share) {
        worked(share);
        freshAt = passes;
        checks.checkFresh();
    }
}
