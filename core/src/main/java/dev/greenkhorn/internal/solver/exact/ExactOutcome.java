package dev.greenkhorn.internal.solver.exact;

import dev.greenkhorn.internal.plan.SparseEntries;
import dev.greenkhorn.internal.solver.Outcome;

/**
 * Where an exact solve ended.
 *
 * @param outcome what every solve reports, with the potentials in the cost's units
 * @param upperBound the plan's cost, or +∞ if the solve stopped before the plan had its marginals
 */
public record ExactOutcome(Outcome outcome, SparseEntries plan, double lowerBound, double upperBound) {
    /** The same, for a solve whose start took these passes on another engine. */
    public ExactOutcome after(String engine, double passes) {
        return new ExactOutcome(new Outcome(outcome.stop(), outcome.error(), outcome.cost(), outcome.iterations(),
                outcome.passes() + passes, outcome.potentials(), outcome.logRatios(),
                engine + " for the entropic start, then " + outcome.engine()), plan, lowerBound, upperBound);
    }
}
