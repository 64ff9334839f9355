package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Options;
import dev.greenkhorn.Potentials;
import dev.greenkhorn.Progress;
import dev.greenkhorn.internal.engine.DecisionLog;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.problem.UserUnits;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What the caller asks of a solve.
 *
 * @param batch the size for each marginal
 * @param warmStart the caller's potentials, if the iterate starts at them and they are of a positive η
 * @param stepsTaken the steps that led to those potentials
 * @param deadline says why no further step may be taken, if none may
 * @param started when the solve began, by {@link System#nanoTime()}
 * @param decisions where the solve and its parts record what they choose
 */
public record SolveSettings(Options options, int[] batch, Optional<Potentials> warmStart, long stepsTaken,
        Supplier<Optional<Stop>> deadline, @Nullable Consumer<Progress> listener, UserUnits units, long started,
        DecisionLog decisions) {
    /** How far the schedule had come when the warm start was found. */
    public OptionalDouble warmEta() {
        return warmStart.stream().mapToDouble(Potentials::etaReached).findFirst();
    }

    /** The time since the solve began. */
    public double seconds() {
        return (System.nanoTime() - started) * 1e-9;
    }
}
