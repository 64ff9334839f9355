package dev.greenkhorn.internal.solver.gromov;

import java.util.List;

/**
 * How far the outer loop has come from one start.
 *
 * @param <P> the kind of plan
 * @param start 0 for the first start, and from 1 for the restarts
 * @param history the objective after each step that was kept
 */
public record Descent<P extends SolvedPlan>(int start, Step<P> last, List<Double> history) {}
