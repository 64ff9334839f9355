package dev.greenkhorn.internal.problem;

/** No plan avoids the forbidden tuples. */
public final class InfeasibleException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int marginal;
    private final int point;

    public InfeasibleException(int marginal, int point) {
        super("infeasible");
        this.marginal = marginal;
        this.point = point;
    }

    /** The marginal of a point that has no partner, or -1 if no one point is the cause. */
    public int marginal() {
        return marginal;
    }

    /** That point, in the engine's indices. */
    public int point() {
        return point;
    }
}
