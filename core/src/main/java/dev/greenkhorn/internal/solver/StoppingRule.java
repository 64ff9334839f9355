package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;
import dev.greenkhorn.internal.solver.SolveStatus.Unfinished;

/** Decides, for one stretch of greedy or cyclic steps, when to measure the error afresh and when to stop. */
public final class StoppingRule {
    /** Below this error, the rounding that running marginals gather from pass to pass begins to matter. */
    private static final double TINY_ERROR = 1e-11;
    /** At such an error, the marginals are computed afresh after this many passes. */
    private static final double MOST_STALE_PASSES = 40;
    private static final SolveStatus STALLED = new Stopped(Stop.STALLED);

    private final TransportState state;
    private final StallDetector stalls;
    private final double start;
    private final double end;

    /** For a stretch that starts now, and may take this many passes. */
    public StoppingRule(TransportState state, double passes) {
        this.state = state;
        stalls = new StallDetector(state.instance(), state.iterate());
        start = state.passes();
        end = start + passes;
    }

    /**
     * Whether the running marginals say that the solve is done, or that single precision has done what it can. A flat
     * error counts too: rounding leaves running marginals with unequal totals, which no projection can mend.
     */
    public boolean wantsFreshMarginals() {
        if (stalls.wentFlat()) {
            state.verifyEngine();
            return true;
        }
        double error = state.marginalError();
        return error <= state.tolerance() || (state.iterate().single && error < PrecisionPolicy.GREEDY_FLOOR)
                || (error < TINY_ERROR && state.passesSinceFresh() > MOST_STALE_PASSES);
    }

    /** {@code RUNNING}, or why the stretch must end short of the tolerance. */
    public SolveStatus status() {
        if (state.limitStatus() instanceof Stopped limit) {
            return limit;
        }
        if (stalls.isHopeless(state.marginalError(), state.passes() - start)) {
            return STALLED;
        }
        return state.passes() >= end ? Unfinished.OUT_OF_PASSES : Unfinished.RUNNING;
    }
}
