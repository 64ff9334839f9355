package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Options;
import dev.greenkhorn.Progress;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/** The solve of a smaller part of a problem. Its steps and passes count as the whole's, whose limits it obeys. */
public final class Subproblem {
    private final TransportState whole;
    private final TransportState state;
    /** One pass over the subproblem, in passes over the whole. */
    private final double share;

    /** {@code marginals} gives, for each marginal of the piece, its number in the whole problem. */
    public Subproblem(TransportState whole, Instance piece, int[] marginals, Engine engine, Iterate iterate,
            double tolerance) {
        this(whole, piece, marginals, engine, iterate, tolerance,
                (piece.marginals() - 1.0) / (whole.instance().marginals() - 1));
    }

    /** For a piece that has all the marginals, with fewer points. */
    public Subproblem(TransportState whole, Instance piece, Engine engine, Iterate iterate, double tolerance) {
        this(whole, piece, Tuples.range(piece.marginals()), engine, iterate, tolerance,
                piece.cost().entries() / whole.instance().cost().entries());
    }

    private Subproblem(TransportState whole, Instance piece, int[] marginals, Engine engine, Iterate iterate,
            double tolerance, double share) {
        this.whole = whole;
        this.share = share;
        int[] shape = whole.instance().shape();
        SelectedBatch batch = new SelectedBatch(shape);
        double passesBefore = whole.passes();
        Consumer<Progress> listener = progress -> {
            int k = marginals[progress.marginal()];
            whole.steppedInPiece(batch.range(k, 0, shape[k]), progress, passesBefore + share * progress.passes());
        };
        SolveSettings settings = whole.settings();
        Options options = settings.options().withTolerance(tolerance).withMaxIterations(Long.MAX_VALUE);
        state = new TransportState(piece, engine, iterate, new SolveSettings(options, settings.batch(),
                Optional.empty(), 0, () -> whole.isLimitMet() ? Optional.of(Stop.CANCELLED) : Optional.empty(),
                listener, settings.units(), settings.started(), settings.decisions()));
    }

    /** Solves it by a method, leaves fresh marginals in its iterate, and returns the η that it reached. */
    public double solve(Function<TransportState, Stop> method) {
        state.finish(method.apply(state));
        // The final measurement is no step, so the listener has not counted it.
        whole.worked(share);
        return state.etaReached();
    }
}
