package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Decision.Topic;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.engine.Summation;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.engine.sparse.Scanner;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.solver.SolveStatus.Unfinished;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * What every entropic solve keeps, whatever its problem: η and its place in the schedule, the precision, the steps and
 * passes so far, and the marginal error. It alone adds the engines' error bound, and says whether a solve has
 * converged. A subclass holds the potentials, and measures them.
 */
public abstract class SolveState {
    /** The {@link CostError} of a converged solve is at most this many tolerances, or this much in any case. */
    private static final double COST_TOLERANCES = 10;
    private static final double LEAST_COST_ERROR = 1e-11;
    /** While the cost is off, the marginal error must fall to between these shares before it is judged again. */
    private static final double LEAST_CUT = 0.01;
    private static final double MOST_CUT = 0.5;
    /** It stalls if that takes this many passes more than some multiple of those so far. */
    private static final double COST_WAIT = 1000;
    private static final double COST_WAIT_FACTOR = 4;

    private final List<Engine> engines;
    private final List<Iterate> iterates;
    private final SolveSettings settings;
    private final Limits limits;
    private final double targetEta;
    private EpsilonSchedule schedule;
    /** An η of the schedule that is still to be solved, though the potentials belong to a smaller one, or else 0. */
    private double etaOwed;
    private long steps;
    private double passes;
    private double error = Double.POSITIVE_INFINITY;
    /** Whether the error was measured in double precision at the potentials as they now stand. */
    private boolean certified;
    /** Whether that measurement met the tolerance, in the marginals and in the cost. */
    private boolean converged;
    private double tolerance;
    /** The passes at which the solve stalls, if the cost is still too far off. */
    private double lastPass = Double.POSITIVE_INFINITY;

    /**
     * Starts a solve, and chooses the precision to start in.
     *
     * @param iterates one for each engine, all at the η to solve for
     * @param entries the size of the cost, or 0 if the engines gain nothing from single precision
     */
    protected SolveState(List<Engine> engines, List<Iterate> iterates, SolveSettings settings, double entries) {
        this.engines = engines;
        this.iterates = iterates;
        this.settings = settings;
        limits = new Limits(settings);
        tolerance = settings.options().tolerance();
        targetEta = iterates.get(0).eta;
        schedule = EpsilonSchedule.none(targetEta);
        steps = settings.stepsTaken();
        settings.decisions().reachedStep(steps);
        double sped = engines.stream().anyMatch(Engine::hasSingle) ? entries : 0;
        boolean single = sped > 0 && PrecisionPolicy.startsInSingle(settings.options(), sped);
        iterates.forEach(iterate -> iterate.single = single);
        decide(Topic.PRECISION, single ? "single" : "double",
                PrecisionPolicy.whyItStarts(single, settings.options(), sped));
    }

    /** The entries of a cost that single precision would speed up. */
    protected static double denseEntries(Instance instance) {
        return instance.cost().sparse().isPresent() || instance.summation().way() == Summation.Way.GRAPH ? 0
                : instance.cost().entries();
    }

    /** Multiplies the potentials by a factor. */
    protected abstract void scalePotentials(double factor);

    /** Computes the marginals afresh in double precision, and returns their error as the engines see it. */
    protected abstract double measureExactly();

    /**
     * Makes one marginal hold exactly, just after {@link #measureExactly}.
     *
     * @return whether the plan must be measured again
     */
    protected boolean completePlan(Stop stop) {
        return false;
    }

    /** The error of the cost, just after {@link #measureExactly}. */
    protected abstract CostError costError();

    public final SolveSettings settings() {
        return settings;
    }

    /** The marginal error to aim at: the caller's tolerance, or less once that has left the cost too far off. */
    public final double tolerance() {
        return tolerance;
    }

    /** The most threads that work on the host may use. */
    public final int threads() {
        return settings.options().threads();
    }

    /** Loops over long vectors, on those threads. */
    public final Blocks blocks() {
        return new Blocks(threads());
    }

    /** The {@link Engine#speedup} of the slowest engine, in the present precision. */
    public final double speedup() {
        return engines.stream().mapToDouble(engine -> engine.speedup(isSingle())).min().orElseThrow();
    }

    /** Scans the cost of one of the engines: on that engine, or on the CPU if it has no scan. */
    public final Scanner scanner(int engine, Cost cost) {
        return new CostScan(cost, threads(), scan -> engines.get(engine).scan(scan));
    }

    public final long steps() {
        return steps;
    }

    public final double passes() {
        return passes;
    }

    public final double marginalError() {
        return error;
    }

    /** The η that the potentials now belong to. */
    public final double eta() {
        return iterates.get(0).eta;
    }

    /** The problem's own η. */
    public final double targetEta() {
        return targetEta;
    }

    /** How far the schedule has come: the η from which a solve that is stopped now should resume. */
    public final double etaReached() {
        return Math.max(eta(), etaOwed);
    }

    /** Notes that the schedule has come only as far as this η, wherever the potentials are. 0 takes that back. */
    public final void owe(double eta) {
        etaOwed = eta;
    }

    /** What is left of the schedule, from the stage that is being solved. It is empty at the target η. */
    public final EpsilonSchedule schedule() {
        return schedule;
    }

    /** The whole schedule for a cost of this typical size, less the stages above a warm start's η. */
    public final EpsilonSchedule scheduleFor(double typicalCost) {
        return EpsilonSchedule.forCost(typicalCost, targetEta)
                .notAbove(settings.warmEta().orElse(Double.POSITIVE_INFINITY));
    }

    /** Moves to the first stage of a schedule, and keeps the potentials as they are in the cost's units. */
    public final void enterStage(EpsilonSchedule left, String reason) {
        schedule = left;
        changeEta(left.eta());
        decide(Topic.ETA, String.format(Locale.ROOT, "%.6g", left.eta()), reason);
    }

    /** Gives up the potentials, and starts from zero at the target η. */
    public final void restart(String reason) {
        enterStage(EpsilonSchedule.none(targetEta), reason);
        scalePotentials(0);
    }

    public final boolean isSingle() {
        return iterates.get(0).single;
    }

    /** Computes in double precision from here on. */
    public final void useDouble(String reason) {
        if (isSingle()) {
            iterates.forEach(iterate -> iterate.single = false);
            decide(Topic.PRECISION, "double", reason);
        }
    }

    /** Records a decision for the caller. */
    public final void decide(Topic topic, String choice, String reason) {
        settings.decisions().record(topic, choice, reason);
    }

    /** {@code RUNNING}, or the caller's limit that has been met, or a stall if the cost stays too far off. */
    public final SolveStatus limitStatus() {
        return passes >= lastPass ? new SolveStatus.Stopped(Stop.STALLED) : limits.after(steps);
    }

    /** Whether the caller has cancelled, or the time or the steps have run out. */
    public final boolean isLimitMet() {
        return limitStatus() != Unfinished.RUNNING;
    }

    /** Notes that the potentials have been changed without the engine. */
    public void moved() {
        certified = false;
    }

    /** Counts work, in passes, that may have changed any marginal. */
    public final void worked(double share) {
        countPasses(share);
        moved();
    }

    /** Sets the error to one that already holds the bound, as when the potentials go back to where it was measured. */
    public final void restoreError(double knownError) {
        error = knownError;
    }

    /** Has each device check itself, since a fault of its own may be why the solve has stopped gaining. */
    public final void verifyEngine() {
        for (int p = 0; p < engines.size(); p++) {
            engines.get(p).verify(iterates.get(p));
        }
    }

    /** Measures the error afresh, in double precision from here on, and says whether the solve has converged. */
    public final boolean certify() {
        if (!certified) {
            useDouble("a result is measured in double precision");
            double found = measureExactly();
            measured(found);
            converged = error <= settings.options().tolerance() && judgeCost(found);
            certified = true;
        }
        return converged;
    }

    /** Whether the cost is near enough. If not, it asks for less of the error that the engines have found. */
    private boolean judgeCost(double found) {
        CostError off = costError();
        double allowed = Math.max(LEAST_COST_ERROR, COST_TOLERANCES * settings.options().tolerance());
        if (!(off.fromMarginals() > allowed || off.fromRounding() > allowed)) {
            return true;
        }
        double cut = MOST_CUT * Math.min(1, allowed / off.fromMarginals());
        if (error <= tolerance) {
            tolerance = error - found * (1 - Math.max(LEAST_CUT, cut));
            lastPass = COST_WAIT_FACTOR * passes + COST_WAIT;
        }
        boolean hopeless = off.fromRounding() > allowed || !(tolerance < error);
        lastPass = hopeless ? 0 : lastPass;
        decide(Topic.METHOD, hopeless ? "stop" : "more steps", "the marginals are near enough, but the cost is not");
        return false;
    }

    /**
     * Measures the result at the problem's own η. The given reason is returned only if it has not converged. After a
     * limit the plan is first completed, since potentials from a larger η may give it any mass.
     */
    public final Stop verdict(Stop stop) {
        owe(etaReached());
        if (eta() != targetEta) {
            changeEta(targetEta);
        }
        if (!certify() && stop != Stop.STALLED && !onlyMeasures() && completePlan(stop)) {
            moved();
        }
        if (!certify()) {
            return stop;
        }
        owe(0);
        return Stop.CONVERGED;
    }

    /** A caller who allows no step from potentials at this η is checking them, as on another device. */
    private boolean onlyMeasures() {
        return settings.options().maxIterations() == 0
                && settings.warmStart().filter(given -> given.eta() == targetEta).isPresent();
    }

    /** What really runs. */
    public final String engineName() {
        return engines.stream().map(Engine::name).distinct().collect(Collectors.joining(" and "));
    }

    /**
     * Takes the error of the engines' marginals, and bounds that of the true ones. The engines' total at most 1 plus
     * their error. With several plans the error compares two marginals, each of which may be off.
     */
    protected final void measured(double found) {
        double bound = 0;
        for (int p = 0; p < engines.size(); p++) {
            bound = Math.max(bound, Math.min(2, engines.size()) * engines.get(p).errorBound());
        }
        error = bound == 0 ? found : found + bound * (1 + found);
    }

    /** Counts passes that leave the potentials' marginals known, though not as exactly as a result needs. */
    protected final void countPasses(double share) {
        passes += share;
        certified = false;
    }

    protected final void countStep() {
        steps++;
        settings.decisions().reachedStep(steps);
    }

    /** Refuses a log-ratio that only a faulty device can have computed. */
    protected static void checkLogRatio(Engine engine, double logRatio) {
        if (!(logRatio < Double.POSITIVE_INFINITY)) {
            throw new DeviceUnavailableException(engine.name() + " computed " + logRatio + " for a marginal");
        }
    }

    private void changeEta(double other) {
        scalePotentials(eta() / other);
        iterates.forEach(iterate -> iterate.eta = other);
        moved();
    }
}
