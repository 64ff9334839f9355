package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.solver.Vectors;
import dev.greenkhorn.internal.solver.barycenter.AndersonMixing;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The outer loop at a positive η. A plain step is that of Peyré, Cuturi and Solomon, "Gromov-Wasserstein Averaging of
 * Kernel and Distance Matrices", 2016. Steps are solved only as well as their size needs, and are sped up by
 * {@link AndersonMixing}. One that raises the objective is undone. A short enough plain step never does.
 */
final class EntropicSteps<P extends SolvedPlan> implements Stepper<P> {
    /** The loosest tolerance of a step. It and the next four were checked on bent shapes and on graphs. */
    private static final double ROUGHEST = 3e-3;
    /** A step's tolerance is this share of the last change of the cost over its spread. */
    private static final double FORCING = 0.03;
    /** Steps are plain while they change the cost by more than this share of its spread, and so choose the optimum. */
    private static final double SETTLED = 0.1;
    private static final int MIXED_STEPS = 5;
    /** The objective of a rough plan is uncertain by this share of its marginal error times the spread. */
    private static final double DOUBT = 0.03;
    /** The margin between the tolerance of the last steps and the change that they must be able to see. */
    private static final double FINAL = 2;
    private static final double FINEST = 1e-13;
    /** The bounds on a stride, which is the length of a step in plain steps. */
    private static final double SHORTEST = 1.0 / 1024;
    private static final double LONGEST = 4;
    private static final double LONGEST_MIXED = 200;
    /** The solve has stalled after this many steps that neither halve the movement nor lower the objective. */
    private static final int PATIENCE = 60;

    private final Linearisation map;
    private final OrdinarySolver<P> solver;
    private final double eta;
    private final double tolerance;
    private final Scales scales;
    private final AndersonMixing mixing = new AndersonMixing(MIXED_STEPS, Double.POSITIVE_INFINITY);
    private @Nullable Step<P> kept;
    /** Where the kept step started, and where the next one will. */
    private double[] from;
    private double[] next;
    private double nextTolerance;
    private boolean mixed;
    private double stride = 1;
    private double leastMovement = Double.POSITIVE_INFINITY;
    private double leastMerit = Double.POSITIVE_INFINITY;
    private int idle;

    EntropicSteps(Linearisation map, OrdinarySolver<P> solver, double eta, double tolerance, Scales scales,
            double[] start) {
        this.map = map;
        this.solver = solver;
        this.eta = eta;
        this.tolerance = tolerance;
        this.scales = scales;
        from = start;
        next = start;
        nextTolerance = Math.max(ROUGHEST, tolerance);
    }

    @Override
    public Step<P> kept() {
        return Objects.requireNonNull(kept);
    }

    @Override
    public Optional<Stop> advance() {
        Step<P> last = kept;
        Step<P> step = map.step(next, eta, nextTolerance, last == null ? 0 : map.distance(from, next), solver);
        if (Stepper.wasCut(step.plan())) {
            kept = last == null ? step : last;
            return Optional.of(step.plan().stop());
        }
        idle++;
        if (last != null && stride > SHORTEST && rises(last, step)) {
            mixing.clear();
            stride = mixed || stride > 1 ? Math.min(stride, 1) : stride / 2;
            stride(last);
            return idle > PATIENCE ? Optional.of(Stop.STALLED) : Optional.empty();
        }
        // Below −1 the plain steps swing ever wider. Above 0 they may be longer.
        double turn = last == null ? 0 : along(last.image(), from, step.image(), next);
        kept = step;
        from = next;
        double change = map.distance(from, step.image());
        // At this tolerance, the step's own error is below the movement that counts as converged.
        double changePerMovement = step.movement() > 0 ? change / step.movement() : eta;
        double finalTolerance = Math.min(tolerance,
                Math.max(FINEST, FINAL * tolerance * changePerMovement / (scales.spread() + eta)));
        boolean sharp = nextTolerance <= Math.min(tolerance, FINAL * FINAL * finalTolerance);
        if (sharp && step.movement() <= MOVEMENT_OVER_TOLERANCE * tolerance) {
            return Optional.of(step.plan().marginalError() <= tolerance ? Stop.CONVERGED : Stop.STALLED);
        }
        if (step.movement() < leastMovement / 2 || step.merit() < leastMerit - rounding(step)) {
            leastMovement = Math.min(leastMovement, step.movement());
            leastMerit = Math.min(leastMerit, step.merit());
            idle = 0;
        }
        nextTolerance = Math.max(finalTolerance, Math.min(ROUGHEST, FORCING * change / (scales.spread() + eta)));
        propose(step, change, turn);
        return idle > PATIENCE ? Optional.of(Stop.STALLED) : Optional.empty();
    }

    /** Within the doubt that rough solves leave, only a mixed step that also leaves more to do counts as a rise. */
    private boolean rises(Step<P> last, Step<P> step) {
        double rise = step.merit() - last.merit() - rounding(step);
        double doubt = DOUBT * (last.plan().marginalError() + step.plan().marginalError()) * scales.spread()
                * map.weight(step);
        return rise > doubt || (mixed && rise > 0 && step.movement() > last.movement());
    }

    private double rounding(Step<P> step) {
        return ROUNDING * (scales.magnitude() * map.weight(step) + Math.abs(step.merit()));
    }

    private void propose(Step<P> step, double change, double turn) {
        if (turn < -1 && !mixed) {
            stride = Math.max(SHORTEST, Math.min(1, stride / 2));
        } else if (turn > 0 && !mixed && stride < 1) {
            stride *= 2;
        }
        if (change >= SETTLED * scales.spread() && stride >= 1) {
            mixing.clear();
            stride = 1;
            stride(step);
            return;
        }
        double[] candidate = from.clone();
        mixing.mix(candidate, step.image(), map.norm());
        // Mixing seeks any fixed point. It is followed only downhill, and so not back to a saddle.
        double reach = map.distance(from, candidate) / change;
        if (along(step.image(), from, candidate, from) > 0 && reach < LONGEST_MIXED
                && map.distance(step.image(), candidate) > 0) {
            next = candidate;
            mixed = true;
            stride = Math.min(stride, 1);
        } else {
            stride = turn > 1 ? Math.min(LONGEST, 2 * stride) : Math.min(stride, 1);
            stride(step);
        }
    }

    /** Makes the next step a multiple of the plain one. */
    private void stride(Step<P> step) {
        mixed = false;
        next = step.image();
        if (stride != 1) {
            next = Vectors.scaled(stride, next);
            Vectors.add(next, 1 - stride, from);
            map.copyPotentials(step.image(), next);
        }
    }

    /** The part of the second difference that lies along the first, as a multiple of the first. */
    private double along(double[] firstTo, double[] firstFrom, double[] secondTo, double[] secondFrom) {
        double[] norm = map.norm();
        double product = 0;
        double square = 0;
        for (int e = 0; e < norm.length; e++) {
            double first = firstTo[e] - firstFrom[e];
            product += norm[e] * first * (secondTo[e] - secondFrom[e]);
            square += norm[e] * first * first;
        }
        return square > 0 ? product / square : 0;
    }
}
