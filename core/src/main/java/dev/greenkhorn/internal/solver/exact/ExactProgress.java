package dev.greenkhorn.internal.solver.exact;

import dev.greenkhorn.Potentials;
import dev.greenkhorn.Progress;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.solver.SolveSettings;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * An exact solve after a round. A round projects no batch.
 *
 * @param marginalError the share of the mass that has not been sent
 * @param duals the potentials that give the lower bound
 */
public record ExactProgress(SolveSettings settings, long iterations, double passes, double marginalError,
        double lowerBound, double[][] duals) implements Progress {
    /** The settings for the exact solve of a part of the problem, each of whose rounds is told as one of the whole. */
    public static SolveSettings forPart(SolveSettings whole, long stepsTaken, UnaryOperator<ExactProgress> asWhole) {
        Consumer<Progress> listener = whole.listener();
        return new SolveSettings(whole.options(), whole.batch(), whole.warmStart(), stepsTaken, whole.deadline(),
                listener == null ? null : round -> listener.accept(asWhole.apply((ExactProgress) round)),
                whole.units(), whole.started(), whole.decisions());
    }

    @Override
    public double seconds() {
        return settings.seconds();
    }

    @Override
    public double eta() {
        return 0;
    }

    @Override
    public OptionalDouble dualObjective() {
        return Double.isFinite(lowerBound) ? OptionalDouble.of(lowerBound) : OptionalDouble.empty();
    }

    @Override
    public Optional<Potentials> potentials() {
        Iterate iterate = new Iterate(Arrays.stream(duals).mapToInt(side -> side.length).toArray(), 0);
        Tuples.copy(duals, iterate.potentials);
        return Optional.of(settings.units().potentials(iterate));
    }

    @Override
    public int marginal() {
        return 0;
    }

    @Override
    public int[] batch() {
        return new int[0];
    }
}
