package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Method;
import dev.greenkhorn.Progress;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.StepReport;
import dev.greenkhorn.internal.engine.StepRequest;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The state of a balanced or unbalanced transport solve, which has one iterate and one engine. Every method calls the
 * engine through this class, which counts the passes and keeps the marginal error up to date.
 */
public final class TransportState extends SolveState {
    /** A marginal with no larger an error holds as exactly as another projection would make it. */
    private static final double HOLDS = 1e-11;

    private final Instance instance;
    private final Engine engine;
    private final Iterate iterate;
    private final MarginalTargets targets;
    private final MarginalErrors errors;
    private final MarginalChecks checks;
    private final ProgressReporter progress;
    /** The passes that had been made when every marginal was last computed afresh. */
    private double freshAt;
    private double cost;

    /** Starts a solve at the iterate, whose η is the one to solve for. */
    public TransportState(Instance instance, Engine engine, Iterate iterate, SolveSettings settings) {
        super(List.of(engine), List.of(iterate), settings, denseEntries(instance));
        this.instance = instance;
        this.engine = engine;
        this.iterate = iterate;
        targets = new MarginalTargets(instance, iterate);
        errors = new MarginalErrors(instance, iterate, targets);
        checks = new MarginalChecks(instance, iterate, engine);
        progress = new ProgressReporter(this, settings);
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

    double passesSinceFresh() {
        return passes() - freshAt;
    }

    @Override
    protected void scalePotentials(double factor) {
        for (double[] potentials : iterate.potentials) {
            for (int j = 0; j < potentials.length; j++) {
                potentials[j] *= factor;
            }
        }
    }

    @Override
    public void moved() {
        super.moved();
        iterate.summary = null;
        errors.forget();
    }

    /** Computes every marginal afresh, and the error from them. */
    public void recompute() {
        engine.recompute(iterate);
        refreshed(1);
        measured(errors.estimate());
    }

    /** Gives identical marginals the mean of their potentials, which under a symmetric cost never lowers the dual. */
    public void sharePotentials() {
        double[] mean = Tuples.mean(iterate.potentials);
        for (double[] potentials : iterate.potentials) {
            System.arraycopy(mean, 0, potentials, 0, mean.length);
        }
        moved();
    }

    /** As {@link MarginalTargets#normalise}. */
    public void normalise() {
        targets.normalise();
        moved();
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
        countPasses((double) batch.count / instance.shape()[batch.marginal]);
    }

    /** As {@link #project}, if the engine keeps the marginals itself. Otherwise it returns false, and takes no step. */
    public boolean projectOnDevice(SelectedBatch batch, StepRequest request) {
        Optional<StepReport> report = engine.step(iterate, batch.marginal, batch.points, batch.count, request);
        if (report.isPresent()) {
            countPasses((double) batch.count / instance.shape()[batch.marginal] + report.get().recomputedPasses());
            progress.projected(report.get().gain());
            errors.forget();
        }
        return report.isPresent();
    }

    /** Notes the batch of a greedy or cyclic step before it is projected, so that its gain can be reported. */
    public void selected(SelectedBatch batch) {
        progress.beforeProjecting(batch);
    }

    /** Counts a step, and tells the listener. */
    public void stepped(SelectedBatch batch) {
        measured(errors.estimate());
        countStep();
        progress.stepped(batch, null);
    }

    /** Counts a step of a {@link Subproblem}, and tells the listener. */
    void steppedInPiece(SelectedBatch batch, Progress step, double passesNow) {
        countPasses(passesNow - passes());
        restoreError(step.marginalError());
        countStep();
        progress.stepped(batch, step);
    }

    @Override
    protected double measureExactly() {
        cost = engine.evaluate(iterate);
        refreshed(1);
        return errors.exact();
    }

    /**
     * Projects onto a fixed marginal if there is one. A count of greedy or cyclic steps keeps the paper's iterate. If
     * only sorted tuples can be summed, the plan is just given its mass.
     */
    @Override
    protected boolean completePlan(Stop stop) {
        if (stop == Stop.ITERATION_LIMIT && settings().options().method() != Method.AUTO) {
            return false;
        }
        if (instance.sorted().filter(sorted -> !sorted.affordsUnequalPotentials()).isPresent()) {
            targets.normalise();
            return true;
        }
        int[] fixed = IntStream.range(0, instance.marginals()).filter(instance::isFixed).toArray();
        int k = fixed.length == 0 || instance.isFixed(instance.pivot()) ? instance.pivot() : fixed[0];
        if (IntStream.range(0, instance.marginals()).anyMatch(l -> !instance.isFree(l)
                && instance.isFixed(l) == instance.isFixed(k) && targets.error(l) <= HOLDS)) {
            return false;
        }
        for (int j = 0; j < iterate.potentials[k].length; j++) {
            iterate.potentials[k][j] -= targets.damping(k) * targets.gap(k, j);
        }
        return true;
    }

    @Override
    protected CostError costError() {
        boolean allFixed = IntStream.range(0, instance.marginals()).allMatch(instance::isFixed);
        return settings().units().geometryOf(instance).map(geometry -> CostError.of(geometry, instance, iterate, cost,
                (k, j) -> instance.isFixed(k) ? 1 : Math.exp(targets.logShare(k, j)), allFixed)).orElse(CostError.NONE);
    }

    /** The result, after the {@link #verdict}. */
    public Outcome finish(Stop stop) {
        Stop found = verdict(stop);
        return new Outcome(found, marginalError(), cost, steps(), passes(), iterate.potentials, iterate.logRatios,
                engineName(), etaReached());
    }

    /** Counts the passes of a call that computed every marginal afresh, and checks those marginals. */
    private void refreshed(double share) {
        worked(share);
        freshAt = passes();
        checks.checkFresh();
    }
}
