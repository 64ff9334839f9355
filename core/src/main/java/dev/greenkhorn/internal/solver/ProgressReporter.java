package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Potentials;
import dev.greenkhorn.Progress;
import dev.greenkhorn.internal.engine.Iterate;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Counts the steps of a {@link SolveState}, and shows each to the listener. */
public final class ProgressReporter implements Progress {
    private final SolveState run;
    private final SolveSettings controls;
    private SelectedBatch last;
    private long iterations;
    /** The step of a piece that the last step was, if any. */
    private @Nullable Progress piece;
    /** NaN if the step has none. It is no optional, since a step must allocate nothing. */
    private double gain = Double.NaN;
    /** The varying part of the dual objective, and η, after the last step that was no projection. */
    private double dual;
    private double dualEta;

    ProgressReporter(SolveState run, SolveSettings controls) {
        this.run = run;
        this.controls = controls;
        last = new SelectedBatch(run.instance().shape());
        iterations = controls.stepsTaken();
    }

    /** Takes a batch that is about to be projected. By (3.11), it gains the sum of its scores. */
    public void beforeProjecting(SelectedBatch batch) {
        if (controls.listener() != null && run.instance().isFixed(batch.marginal)) {
            double sum = 0;
            for (int b = 0; b < batch.count; b++) {
                double x = run.iterate().logRatios[batch.marginal][batch.points[b]];
                sum += x > Iterate.SCORE_CEILING
                        ? Math.exp(x + run.instance().logWeights(batch.marginal)[batch.points[b]])
                        : run.iterate().scores[batch.marginal][batch.points[b]];
            }
            gain = sum;
            dualEta = 0;
        }
    }

    void took(SelectedBatch choice, @Nullable Progress ofPiece) {
        iterations++;
        last = choice;
        piece = ofPiece;
        Consumer<Progress> listener = controls.listener();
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
        return iterations;
    }

    @Override
    public double passes() {
        return run.passes();
    }

    @Override
    public double marginalError() {
        return run.marginalError();
    }

    @Override
    public double seconds() {
        return controls.seconds();
    }

    @Override
    public double eta() {
        return piece == null ? run.iterate().eta : piece.eta();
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
        int[] support = controls.units().support()[last.marginal];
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
                ? varying : varying + eta() * DualObjective.productOfTotals(run.instance())
                + controls.units().offset());
    }

    private double varyingDual() {
        Iterate iterate = run.iterate();
        return DualObjective.varying(run.instance(), iterate.potentials, iterate.logRatios, iterate.eta);
    }

    @Override
    public Optional<Potentials> potentials() {
        return Optional.of(controls.units().potentials(run.iterate()));
    }
}
