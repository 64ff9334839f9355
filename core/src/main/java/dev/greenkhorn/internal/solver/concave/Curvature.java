package dev.greenkhorn.internal.solver.concave;

/** A short list of a plan's heaviest entries, which gives the Hessian at points near the one that it was made at. */
@FunctionalInterface
public interface Curvature<P extends DualPoint> {
    /** The Hessian from the listed entries whose logarithm, at this point, is above a floor. */
    Hessian at(P point, double logFloor);
}
