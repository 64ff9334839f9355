package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Potentials;
import dev.greenkhorn.Progress;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.MarginalSummary;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Shows each step of a {@link TransportState} to the listener. */
final class ProgressReporter implements Progress {
    private final TransportState state;
    private final SolveSettings settings;
    private SelectedBatch last;
    /** The last step as a {@link Subproblem} reported it, or null if it was a step on the whole problem. */
    private @Nullable Progress piece;
    /** The gain of the last step, or NaN if it has none. An optional would allocate at every step. */
    private double gain = Double.NaN;
    /** The varying part of the dual objective, and η, after the last step that was not a projection. */
    private double dual;
    private double dualEta;

    ProgressReporter(TransportState state, SolveSettings settings) {
        this.state = state;
        this.settings = settings;
        last = new SelectedBatch(state.instance().shape());
    }

    /** Takes a batch that is about to be projected. By the paper's (3.11), its gain is the sum of its scores. */
    void beforeProjecting(SelectedBatch batch) {
        if (settings.listener() != null && state.instance().isFixed(batch.marginal)) {
            double sum = 0;
            for (int b = 0; b < batch.count; b++) {
                int j = batch.points[b];
                sum += Iterate.divergence(state.instance().weights(batch.marginal)[j],
                        state.iterate().logRatios[batch.marginal][j]);
            }
            projected(sum);
        }
    }

    /** Takes the gain of a projection onto a fixed marginal. */
    void projected(double itsGain) {
        gain = itsGain;
        dualEta = 0;
    }

    void stepped(SelectedBatch choice, @Nullable Progress ofPiece) {
        last = choice;
        piece = ofPiece;
        Consumer<Progress> listener = settings.listener();
        if (listener == null) {
            return;
        }
        if (ofPiece == null && Double.isNaN(gain)) {
            double now = varyingDual();
            gain = dualEta == eta() && Double.isFinite(now - dual) ? (now - dual) / eta() : gain;
            dual = now;
            dualEta = eta();
        }
        listener.accept(this);
        gain = Double.NaN;
    }

    @Override
    public long iterations() {
        return state.steps();
    }

    @Override
    public double passes() {
        return state.passes();
    }

    @Override
    public double marginalError() {
        return state.marginalError();
    }

    @Override
    public double seconds() {
        return settings.seconds();
    }

    @Override
    public double eta() {
        return piece == null ? state.iterate().eta : piece.eta();
    }

    @Override
    public int marginal() {
        return last.marginal;
    }

    @Override
    public int batchSize() {
        return last.count;
    }

    @Override
    public int[] batch() {
        int[] support = settings.units().support()[last.marginal];
        return Arrays.stream(last.points, 0, last.count).map(j -> support[j]).sorted().toArray();
    }

    @Override
    public OptionalDouble gain() {
        if (piece != null) {
            return piece.gain();
        }
        return Double.isNaN(gain) ? OptionalDouble.empty() : OptionalDouble.of(gain);
    }

    @Override
    public OptionalDouble dualObjective() {
        if (piece != null) {
            return OptionalDouble.empty();
        }
        double varying = varyingDual();
        return OptionalDouble.of(Double.isInfinite(varying)
                ? varying : varying + eta() * DualObjective.productOfTotals(state.instance())
                + settings.units().offset());
    }

    private double varyingDual() {
        Iterate iterate = state.iterate();
        MarginalSummary summary = iterate.summary;
        return summary == null
                ? DualObjective.varying(state.instance(), iterate.potentials, iterate.logRatios, iterate.eta)
                : DualObjective.varying(state.instance(), iterate.potentials, iterate.logRatios, iterate.eta,
                        summary.mass());
    }

    @Override
    public Optional<Potentials> potentials() {
        return Optional.of(settings.units().potentials(state.iterate()).withEtaReached(state.etaReached()));
    }
}
