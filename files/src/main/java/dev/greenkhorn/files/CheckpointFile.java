package dev.greenkhorn.files;

import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.GromovSolution;
import dev.greenkhorn.Message;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Progress;
import dev.greenkhorn.Setting;
import dev.greenkhorn.Solution;
import dev.greenkhorn.internal.formats.output.Checkpoint;
import dev.greenkhorn.internal.formats.output.Fingerprint;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;

/**
 * The file in which the solves of one problem save their state, and from which they resume. It is the file of the
 * command line's {@code --checkpoint}, so either can resume what the other began.
 */
public final class CheckpointFile {
    /** Saving takes at most about this share of the time. */
    private static final double MOST_SHARE = 0.05;

    private final Path file;
    private final String fingerprint;
    private final Optional<Checkpoint> earlier;

    private CheckpointFile(Path file, String fingerprint, Optional<Checkpoint> earlier) {
        this.file = file;
        this.fingerprint = fingerprint;
        this.earlier = earlier;
    }

    /**
     * Reads the file if it exists, and otherwise checks that it can be written. A file that is refused stays as it is.
     *
     * @param file the file
     * @param problem the problem that will be solved; if it has a cost tensor, that is read once
     * @return the checkpoint file, with the state that it holds now
     * @throws FileException if the file is damaged, is no checkpoint, or is that of another problem
     */
    public static CheckpointFile open(Path file, Problem problem) {
        return open(file, Fingerprint.of(problem));
    }

    /**
     * The same for a Gromov-Wasserstein problem. Solve {@link #resumed} with the options of {@link #resuming}.
     *
     * @param file the file
     * @param problem the problem that will be solved; its matrices are read once
     * @return the checkpoint file, with the state that it holds now
     * @throws FileException if the file is damaged, is no checkpoint, or is that of another problem or plan to start
     * from
     */
    public static CheckpointFile open(Path file, GromovProblem problem) {
        return open(file, Fingerprint.of(problem));
    }

    private static CheckpointFile open(Path file, String fingerprint) {
        if (!Files.exists(file)) {
            OutputFolder.open(Objects.requireNonNull(file.toAbsolutePath().getParent())).close();
            return new CheckpointFile(file, fingerprint, Optional.empty());
        }
        Checkpoint earlier = Checkpoint.read(file);
        if (!earlier.fingerprint().equals(fingerprint)) {
            throw new FileException(file, "the checkpoint is of another problem: the points, weights, cost or eta"
                    + " differ. Name another file, or start from it with ", Setting.WARM_START);
        }
        return new CheckpointFile(file, fingerprint, Optional.of(earlier));
    }

    /** {@return the steps that the file had when it was opened, or nothing if it did not exist} */
    public OptionalLong savedIterations() {
        return earlier.stream().mapToLong(Checkpoint::iterations).findAny();
    }

    /**
     * Makes options for one solve. It starts from the saved state if there is one, in place of any other warm start,
     * and saves its own as it goes. Add further listeners with {@link Options#plusListener}, which keeps this one.
     * A Gromov-Wasserstein solve takes its start from {@link #resumed} instead.
     *
     * @param options the other options
     * @param every the least time between saves; saves that are slow are made less often
     * @param warnings told of the first save that fails, after which the solve goes on
     * @return the options to solve with
     */
    public Options resuming(Options options, Duration every, Consumer<? super Message> warnings) {
        Saver saver = new Saver(every.getSeconds() + every.getNano() * 1e-9, warnings);
        Options saving = options.plusListener(saver::saveIfDue);
        return earlier.filter(state -> state.outer().isEmpty())
                .map(state -> saving.withWarmStart(state.potentials(), state.iterations())).orElse(saving);
    }

    /**
     * Starts a Gromov-Wasserstein problem from the saved state, if there is one, in place of any other start.
     *
     * @param problem this file's problem
     * @return the problem to solve
     */
    public GromovProblem resumed(GromovProblem problem) {
        return earlier.flatMap(Checkpoint::gromovState).map(problem::withStart).orElse(problem);
    }

    /**
     * Saves the state in which a solve ended.
     *
     * @param solution a solution of this file's problem
     * @throws FileException if the file cannot be written; the earlier state is then still whole
     */
    public void save(Solution solution) {
        new Checkpoint(fingerprint, solution.iterations(), solution.potentials()).write(file);
    }

    /**
     * Saves the state in which a Gromov-Wasserstein solve ended.
     *
     * @param solution a measured solution of this file's problem
     * @throws FileException if the file cannot be written; the earlier state is then still whole
     */
    public void save(GromovSolution solution) {
        Checkpoint.of(fingerprint, solution.state()).write(file);
    }

    private final class Saver {
        private final double period;
        private final Consumer<? super Message> warnings;
        private double due;
        private boolean warned;

        Saver(double period, Consumer<? super Message> warnings) {
            this.period = period;
            this.warnings = warnings;
        }

        void saveIfDue(Progress progress) {
            double start = progress.seconds();
            if (start < due) {
                return;
            }
            try {
                progress.gromovState().map(state -> Checkpoint.of(fingerprint, state)).or(() -> progress.potentials()
                        .map(potentials -> new Checkpoint(fingerprint, progress.iterations(), potentials)))
                        .ifPresent(state -> state.write(file));
            } catch (FileException e) {
                if (!warned) {
                    warnings.accept(Message.of(e.message(), "; the solve goes on, and will try again"));
                }
                warned = true;
            }
            double end = progress.seconds();
            due = end + Math.max(period, (end - start) / MOST_SHARE);
        }
    }
}
