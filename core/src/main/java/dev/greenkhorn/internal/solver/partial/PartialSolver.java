package dev.greenkhorn.internal.solver.partial;

import dev.greenkhorn.Potentials;
import dev.greenkhorn.Progress;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.engine.WorkEstimate;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.solver.EpsilonSchedule;
import dev.greenkhorn.internal.solver.Limits;
import dev.greenkhorn.internal.solver.Outcome;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;

/**
 * Solves entropic partial transport between two marginals, on any engine. It follows an {@link EpsilonSchedule}, with
 * steps of L-BFGS until Newton steps are likely to be the quicker.
 *
 * <p>Stages are solved roughly, which can overlook a little mass that has far to go. A later stage then fails. The
 * schedule goes back up to an η at which that mass can move, and solves every stage from there in full.
 */
public final class PartialSolver {
    /** A rough stage is solved to this error. These constants were chosen with PartialSweepTest's problems. */
    private static final double STAGE_ERROR = 0.03;
    /** The schedule first goes up by this many stages, and then by twice as many each time. */
    private static final int FIRST_CLIMB = 2;
    private static final int MOST_CLIMB = 16;
    /** Newton steps start once a stage has taken this many passes, and as long as this many scans would. */
    private static final double LEAST_PRICE = 80;
    private static final double SCANS = 12;
    /** The steps that may pass without halving the error: where rounding explains it, as a rule, and at the end. */
    private static final int NOISY_PATIENCE = 20;
    private static final int PATIENCE = 40;
    private static final int LAST_PATIENCE = 20_000;

    private final SolveSettings settings;
    private final Limits limits;
    private final Iterate iterate;
    private final PartialDual dual;
    private final ProjectedAscent ascent;
    private final double price;
    private long steps;
    private boolean sharp;

    private PartialSolver(Instance instance, double mass, Engine engine, Iterate iterate, SolveSettings settings) {
        this.settings = settings;
        this.iterate = iterate;
        limits = new Limits(settings);
        steps = settings.stepsTaken();
        dual = new PartialDual(instance, mass, engine, iterate);
        ascent = new ProjectedAscent(dual, settings.options(), this::isStopped, this::stepped);
        price = LEAST_PRICE + SCANS * instance.cost().entries() / WorkEstimate.entriesPerPass(instance);
    }

    /**
     * Moves the iterate to the optimum, or as far as the settings allow.
     *
     * @param mass the plan's total, which is at most that of either marginal
     */
    public static Outcome solve(Instance instance, double mass, Function<Instance, Engine> opener, Iterate iterate,
            SolveSettings settings) {
        try (Engine engine = opener.apply(instance)) {
            return new PartialSolver(instance, mass, engine, iterate, settings).solve(engine.name());
        }
    }

    private Outcome solve(String engine) {
        double eta = iterate.eta;
        double tolerance = settings.options().tolerance();
        settings.warmEta().ifPresent(warmEta -> Arrays.setAll(ascent.here().columns, j ->
                iterate.potentials[1 - dual.pivot][j] + warmEta / eta * dual.instance.logWeights(1 - dual.pivot)[j]));
        follow(EpsilonSchedule.forCost(CostScale.of(dual.instance.cost()), eta)
                .notAbove(settings.warmEta().orElse(Double.POSITIVE_INFINITY)), tolerance);
        if (iterate.eta != eta || dual.passes() == 0) {
            startAt(eta);
        }
        double cost = dual.certify(ascent.here());
        if (ascent.here().error > tolerance && !isStopped()) {
            // The last measurement may round the other way.
            maximise(tolerance / 2, NOISY_PATIENCE);
            cost = dual.certify(ascent.here());
        }
        Stop stop = ascent.here().error <= tolerance ? Stop.CONVERGED
                : limits.after(steps) instanceof Stopped stopped ? stopped.reason() : Stop.STALLED;
        return new Outcome(stop, ascent.here().error, cost, steps, dual.passes(), iterate.potentials,
                iterate.logRatios, engine);
    }

    /** Solves the stages of a schedule, and then its target, unless the solve is stopped. */
    private void follow(EpsilonSchedule schedule, double tolerance) {
        EpsilonSchedule left = schedule;
        int climb = FIRST_CLIMB;
        while (!isStopped()) {
            startAt(left.eta());
            boolean rough = climb == FIRST_CLIMB && !left.isEmpty();
            boolean mayClimb = climb <= MOST_CLIMB && !left.isLongest();
            boolean solved = maximise(rough ? Math.max(tolerance, STAGE_ERROR) : tolerance,
                    mayClimb || !left.isEmpty() ? PATIENCE : LAST_PATIENCE);
            if (!solved && mayClimb) {
                left = left.longerBy(climb);
                climb *= 2;
            } else if (left.isEmpty()) {
                return;
            } else {
                left = left.longerBy(-1);
            }
        }
    }

    /** Moves to an η, and keeps the log scales as they are in the cost's units. */
    private void startAt(double eta) {
        double[] columns = ascent.here().columns;
        Arrays.setAll(columns, j -> columns[j] * (iterate.eta / eta));
        iterate.eta = eta;
        ascent.reset();
        dual.measure(ascent.here());
    }

    /** Steps towards a goal. Returns false if Newton steps have not halved the error in so many trials. */
    private boolean maximise(double goal, int patience) {
        double started = dual.passes();
        double best = ascent.here().error;
        long bestAt = steps;
        if (!sharp && best > goal) {
            ascent.project();
        }
        while (ascent.here().error > goal && !isStopped()) {
            boolean noisy = best < dual.noise(ascent.here());
            if (steps - bestAt > (noisy ? NOISY_PATIENCE : sharp ? patience : LAST_PATIENCE)) {
                return noisy;
            }
            if (!sharp && dual.passes() - started > price) {
                sharp = true;
                bestAt = steps;
                ascent.reset();
            }
            if (sharp) {
                ascent.newtonStep();
            } else {
                ascent.quasiNewtonStep();
            }
            if (ascent.here().error < best / 2) {
                best = ascent.here().error;
                bestAt = steps;
            }
        }
        return true;
    }

    private boolean isStopped() {
        return limits.after(steps) instanceof Stopped;
    }

    private void stepped(PartialDual.Point point) {
        steps++;
        if (settings.listener() != null) {
            settings.listener().accept(new Step(settings, iterate, steps, dual.passes(), point.error, dual.pivot));
        }
    }

    /** A step as a listener sees it. It projects the whole pivot. */
    private record Step(SolveSettings settings, Iterate iterate, long iterations, double passes, double marginalError,
            int marginal) implements Progress {
        @Override
        public double seconds() {
            return settings.seconds();
        }

        @Override
        public double eta() {
            return iterate.eta;
        }

        @Override
        public Optional<Potentials> potentials() {
            return Optional.of(settings.units().potentials(iterate));
        }

        @Override
        public int batchSize() {
            return settings.units().support()[marginal].length;
        }

        @Override
        public int[] batch() {
            return Arrays.stream(settings.units().support()[marginal]).sorted().toArray();
        }
    }
}
