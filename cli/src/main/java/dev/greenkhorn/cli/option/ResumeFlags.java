package dev.greenkhorn.cli.option;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Progress;
import dev.greenkhorn.Solution;
import dev.greenkhorn.internal.formats.FileException;
import dev.greenkhorn.internal.formats.output.Checkpoint;
import dev.greenkhorn.internal.formats.output.Fingerprint;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import dev.greenkhorn.internal.formats.output.StoredPotentials;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that start a solve from an earlier one's state, and save its own. */
public final class ResumeFlags {
    /** Saving takes at most about this share of the time. */
    private static final double MOST_SHARE = 0.05;

    @Option(names = "--checkpoint", paramLabel = "FILE", order = 33,
            description = "Save the state there now and then and at the end, and resume from it if it exists.")
    @Nullable Path checkpoint;

    @Option(names = "--checkpoint-every", paramLabel = "TIME", order = 34,
            description = "The least time between saves (default 2s).")
    String every = "2s";

    @Option(names = "--warm-start", paramLabel = "PATH", order = 35,
            description = "Start from the potentials of an earlier --out folder or checkpoint of the same shape.")
    @Nullable Path warmStart;

    private String fingerprint = "";
    private double due;
    private boolean warned;

    /** If the checkpoint file exists, {@code --warm-start} is ignored, so repeating a command resumes its run. */
    public Options applyTo(Options given, Problem problem, PrintWriter err) {
        Options options = given;
        if (checkpoint != null) {
            Path file = checkpoint;
            double period = Durations.parse("--checkpoint-every", every).toMillis() * 1e-3;
            fingerprint = Fingerprint.of(problem);
            options = options.plusListener(progress -> saveIfDue(file, period, progress, err));
            if (Files.exists(file)) {
                Checkpoint earlier = Checkpoint.read(file);
                if (!earlier.fingerprint().equals(fingerprint)) {
                    throw new InvalidProblemException(file + ": the checkpoint is of another problem: the points,"
                            + " weights, cost or eta differ. Name another file, or start from it with --warm-start");
                }
                err.println("greenkhorn: resuming from " + file + " after " + earlier.iterations() + " steps");
                return options.withWarmStart(earlier.potentials(), earlier.iterations());
            }
            OutputFolder.open(Objects.requireNonNull(file.toAbsolutePath().getParent())).close();
        }
        return warmStart == null ? options
                : options.withWarmStart(StoredPotentials.potentials(warmStart, problem.eta()));
    }

    /** Saves the state at the end. A failure is returned, so that the result can still be given first. */
    public Optional<FileException> save(Solution solution) {
        try {
            if (checkpoint != null) {
                new Checkpoint(fingerprint, solution.iterations(), solution.potentials()).write(checkpoint);
            }
            return Optional.empty();
        } catch (FileException e) {
            return Optional.of(e);
        }
    }

    /** Saves the state if it is time to. If that fails, it warns once and the solve goes on. */
    private void saveIfDue(Path file, double period, Progress progress, PrintWriter err) {
        double start = progress.seconds();
        if (start < due) {
            return;
        }
        try {
            new Checkpoint(fingerprint, progress.iterations(), progress.potentials().orElseThrow()).write(file);
        } catch (FileException e) {
            if (!warned) {
                err.println("greenkhorn: warning: " + e.getMessage() + "; the solve goes on, and will try again");
            }
            warned = true;
        }
        double end = progress.seconds();
        due = end + Math.max(period, (end - start) / MOST_SHARE);
    }
}
