package dev.greenkhorn.internal.solver.concave;

import dev.greenkhorn.internal.solver.SolveState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/**
 * Maximises a {@link ConcaveDual} by L-BFGS (Liu and Nocedal, "On the Limited Memory BFGS Method for Large Scale
 * Optimization", 1989). With an empty history its step is Sinkhorn's.
 */
final class Lbfgs<P extends DualPoint> {
    /** The trust radius bounds a step's root mean square, in units of η. These are its first and largest values. */
    private static final double FIRST_RADIUS = 1;
    private static final double MOST_RADIUS = 1e4;
    /** Passes without a smaller error before L-BFGS counts as stuck. */
    private static final int PATIENCE = 60;
    /** The same, once rounding hinders progress. */
    private static final int NOISY_PATIENCE = 8;
    /** The rate of progress is judged only after this share of the budget has been spent. */
    private static final double TRIAL_SHARE = 0.2;
    /** Under moving targets the first estimate is this many Sinkhorn steps (chosen on images and small clouds). */
    private static final double OVERRELAXATION = 2;

    private final SolveState state;
    private final LineSearch<P> search;
    private final LbfgsHistory history;
    private final double[] direction;
    private double radius = FIRST_RADIUS;

    Lbfgs(LineSearch<P> search) {
        state = search.state;
        this.search = search;
        direction = new double[search.here().gradient.length];
        history = new LbfgsHistory(direction.length, state.blocks());
    }

    /** Forgets the earlier steps, as it must when η changes. */
    void reset() {
        history.clear();
        radius = FIRST_RADIUS;
    }

    /** Takes Sinkhorn steps for as long as they gain fast, and says whether they reached the goal. */
    boolean trySinkhornSteps(double goal) {
        while (search.here().error > goal && history.isEmpty() && !state.isLimitMet()) {
            if (!step()) {
                break;
            }
        }
        return search.here().error <= goal;
    }

    /**
     * Steps until the error is at most the goal, or it is stuck, or the caller's limit is met.
     *
     * @param budget it also stops once, at its recent rate, the goal is more than this many passes away
     */
    void maximise(double goal, double budget) {
        double started = state.passes();
        double best = search.here().error;
        double bestAt = started;
        List<Double> bests = new ArrayList<>();
        while (search.here().error > goal && !state.isLimitMet()) {
            if (state.passes() - bestAt > (search.isNoisy() ? NOISY_PATIENCE : Math.max(PATIENCE, bestAt - started))) {
                return;
            }
            double spent = state.passes() - started;
            bests.add(best);
            double recentGain = Math.log(bests.get(bests.size() / 2) / best);
            if (spent > TRIAL_SHARE * budget && Math.log(best / goal) * spent / 2 > budget * recentGain) {
                return;
            }
            if (!step()) {
                if (history.isEmpty()) {
                    return;
                }
                history.clear();
            }
            if (search.here().error < 0.99 * best) {
                best = search.here().error;
                bestAt = state.passes();
            }
        }
    }

    private boolean step() {
        boolean sinkhorn = history.isEmpty();
        P from = search.here();
        boolean limited = false;
        if (sinkhorn) {
            search.dual.project(from, direction);
        } else {
            aim(from);
            search.dual.constrain(from, direction);
            limited = clip();
            if (limited) {
                search.dual.constrain(from, direction);
            }
        }
        boolean rose = search.along(direction);
        if (search.length() < 1) {
            radius = Math.max(0.25, Math.min(radius, 2 * search.length() * rootMeanSquare()));
        } else if (rose && limited) {
            radius = Math.min(MOST_RADIUS, 3 * radius);
        }
        // A fast Sinkhorn step moves so far that the curvature along it says little about the new point.
        if (rose && (!sinkhorn || search.here().distance() > search.dual.fastShare() * from.distance())) {
            search.addTo(history, search.dual.hasMovingTargets());
        }
        return rose;
    }

    private void aim(P from) {
        if (search.dual.hasMovingTargets()) {
            Arrays.setAll(direction, e -> -from.logRatios[e]);
            history.solveInLogs(direction, from.stiffness, OVERRELAXATION * from.damping);
        } else {
            System.arraycopy(from.gradient, 0, direction, 0, direction.length);
            Consumer<double[]> guess = vector -> search.dual.precondition(from, vector);
            double scale = search.dual.overshoots() ? history.scaleOf(guess) : 1;
            history.solve(direction, scale == 1 ? guess
                    : guess.andThen(vector -> Arrays.setAll(vector, e -> scale * vector[e])));
        }
    }

    /** Shortens the direction to the trust radius, and clips the moves of light points, which barely count in it. */
    private boolean clip() {
        double factor = Math.min(1, radius / rootMeanSquare());
        boolean limited = factor < 1;
        for (int e = 0; e < direction.length; e++) {
            double most = 2 * radius + Math.abs(search.here().logRatios[e]);
            direction[e] *= factor;
            if (Math.abs(direction[e]) > most) {
                direction[e] = Math.copySign(most, direction[e]);
                limited = true;
            }
        }
        return limited;
    }

    private double rootMeanSquare() {
        double[] masses = search.here().targets;
        return Math.sqrt(state.blocks().dot(masses, direction, direction) / search.here().mass);
    }
}
