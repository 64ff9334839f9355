package dev.greenkhorn.internal.solver.concave;

import dev.greenkhorn.internal.solver.SolveState;
import dev.greenkhorn.internal.solver.Vectors;

/**
 * What the optimiser knows of a point at which a {@link ConcaveDual} has been measured. Each unknown is the potential
 * of a point whose mass r should equal a target t. All masses are over the dual's unit of mass.
 */
public class DualPoint {
    /** t. */
    public final double[] targets;
    /** t − r. */
    public final double[] gradient;
    /** log(r/t). */
    public final double[] logRatios;
    /** The logarithmic mean of t and r, times 1 plus the slack. The gradient divided by it is a Sinkhorn step. */
    public final double[] stiffness;
    /** The plan's mass. */
    public double mass = 1;
    /** The share of a log-ratio that a Sinkhorn step takes. Only a dual with moving targets need set it. */
    public double damping = 1;
    /** The typical size of an exponent's terms, to which its rounding is proportional. */
    public double size;
    /** The marginal error, as the {@link SolveState} has it. */
    public double error;

    protected DualPoint(int unknowns) {
        targets = new double[unknowns];
        gradient = new double[unknowns];
        logRatios = new double[unknowns];
        stiffness = new double[unknowns];
    }

    /** Fills in an unknown from log t, log(r/t) and the share of it that a step takes. r or t may underflow alone. */
    public final void setShare(int e, double logTarget, double logRatio, double share) {
        double mean = Math.exp(logTarget + Math.max(0, logRatio))
                * (logRatio == 0 ? 1 : -Math.expm1(-Math.abs(logRatio)) / Math.abs(logRatio));
        targets[e] = Math.exp(logTarget);
        logRatios[e] = logRatio;
        gradient[e] = -mean * logRatio;
        stiffness[e] = Math.max(Double.MIN_NORMAL, mean / share);
    }

    /**
     * What a {@link Hessian} adds to its diagonal at an unknown. One that has little of its mass, or little of it in
     * the short list, gets Sinkhorn's step.
     */
    public final double diagonal(int e, double ridge, double slack, double listed) {
        double unlisted = Math.max(0, stiffness[e] / (1 + slack) - 2 * listed);
        return Math.max(Double.MIN_NORMAL, ridge + slack * targets[e] + unlisted);
    }

    /** The sum of KL(t, r) and KL(r, t). */
    final double distance() {
        return -Vectors.dot(gradient, logRatios);
    }
}
