package dev.greenkhorn.internal.solver.concave;

import dev.greenkhorn.Potentials;
import dev.greenkhorn.Progress;
import dev.greenkhorn.internal.solver.SolveState;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * What a listener sees of a step that updates a whole marginal, in a solve that reports no dual objective.
 *
 * @param source gives the user's potentials, if the solve has any
 */
public record WholeStep(SolveState state, int marginal, Supplier<Optional<Potentials>> source) implements Progress {
    /** Shows the step to the solve's listener, if it has one. */
    public void report() {
        Optional.ofNullable(state.settings().listener()).ifPresent(listener -> listener.accept(this));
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
        return state.settings().seconds();
    }

    @Override
    public double eta() {
        return state.eta();
    }

    @Override
    public Optional<Potentials> potentials() {
        return source.get();
    }

    @Override
    public int batchSize() {
        return state.settings().units().support()[marginal].length;
    }

    @Override
    public int[] batch() {
        return Arrays.stream(state.settings().units().support()[marginal]).sorted().toArray();
    }
}
