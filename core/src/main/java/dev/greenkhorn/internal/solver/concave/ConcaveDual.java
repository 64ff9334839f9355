package dev.greenkhorn.internal.solver.concave;

import dev.greenkhorn.internal.solver.SolveState;

/**
 * A dual objective, over η, for the {@link Optimiser} to maximise. The rows of each plan are projected exactly, which
 * leaves a concave function of the other potentials. Those are its unknowns, and are laid end to end in one vector.
 */
public interface ConcaveDual<P extends DualPoint> {
    /** The state, which holds the potentials that are measured next. */
    SolveState state();

    /** A point that has not been measured yet. */
    P newPoint();

    /** Measures at the state's potentials. It counts as a step. */
    void measure(P point);

    /** Puts the state's potentials at a point plus a step. A step that passes a bound is first cut off, in place. */
    void move(P from, double[] step);

    /** A copy of a point's unknowns. */
    double[] unknowns(P point);

    /** The rise of the objective between two points. It is summed term by term, so that it keeps its digits. */
    double rise(P from, P to);

    /** Writes a step of Sinkhorn's kind, which projects marginals onto their targets. */
    void project(P point, double[] direction);

    /** Makes a direction one that the unknowns may take from a point, with no part that changes nothing. */
    void constrain(P point, double[] direction);

    /** The time that a typical run of Newton steps takes, in passes of a device with this speedup. */
    double newtonPrice(double speedup);

    /** Lists the entries of the plan whose logarithm is above a floor. It reads the whole cost once. */
    Curvature<P> scan(P point, double logFloor);

    /** The objective's slope at a point, times a step. */
    default double slope(P point, double[] step) {
        return state().blocks().dot(point.gradient, step);
    }

    /** Divides a vector by the first estimate of minus the Hessian, which L-BFGS improves on. */
    default void precondition(P point, double[] vector) {
        for (int e = 0; e < vector.length; e++) {
            vector[e] /= point.stiffness[e];
        }
    }

    /**
     * Whether the first estimate moves several marginals as if each were alone, and so may overshoot. L-BFGS then
     * scales it by the curvature of the last step (chosen on cycles, the Euler flow and complete graphs).
     */
    default boolean overshoots() {
        return false;
    }

    /**
     * Whether the curvature jumps, which no Hessian foresees. A poor Newton trial is then projected, which brings back
     * the unknowns that have passed a jump, and keeps the rest of the step.
     */
    default boolean hasKinks() {
        return false;
    }

    /**
     * Whether the targets change by large factors from step to step. Old gradients then mislead L-BFGS, so it
     * remembers the log-ratios instead.
     */
    default boolean hasMovingTargets() {
        return false;
    }

    /**
     * A Sinkhorn step that leaves under this share of the distance to the targets is followed by another, and not by
     * L-BFGS. The default was chosen with AutoSweepTest.
     */
    default double fastShare() {
        return 0.3;
    }

    /** Makes any long move that has a closed form, just after a measurement, and says whether there was one. */
    default boolean equalise() {
        return false;
    }

    /** Brings back potentials that have run off, before a smaller η magnifies them. */
    default void narrowGaps() {
        // Only forbidden pairs between fixed marginals let them run off.
    }
}
