package dev.greenkhorn.cli.option;

import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Setting;
import dev.greenkhorn.Solution;
import dev.greenkhorn.cli.report.FlagWording;
import dev.greenkhorn.files.CheckpointFile;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.output.StoredPotentials;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that start a solve from an earlier one's state, and save its own. */
public final class ResumeFlags {
    @Option(names = "--checkpoint", paramLabel = "FILE", order = 33,
            description = "Save the state there now and then and at the end, and resume from it if it exists.")
    @Nullable Path checkpoint;

    @Option(names = "--checkpoint-every", paramLabel = "TIME", order = 34,
            description = "The least time between saves (default 2s).")
    String every = "2s";

    @Option(names = "--warm-start", paramLabel = "PATH", order = 35,
            description = "Start from the potentials of an earlier --out folder or checkpoint of the same shape.")
    @Nullable Path warmStart;

    private Optional<CheckpointFile> file = Optional.empty();

    /** If the checkpoint file exists, {@code --warm-start} is ignored, so repeating a command resumes its run. */
    public Options applyTo(Options given, Problem problem, PrintWriter err) {
        Options options = given;
        if (checkpoint != null) {
            Duration period = Durations.parse("--checkpoint-every", every);
            CheckpointFile opened = CheckpointFile.open(checkpoint, problem);
            file = Optional.of(opened);
            options = opened.resuming(given, period, FlagWording.warningsTo(err));
            if (opened.savedIterations().isPresent()) {
                err.println("greenkhorn: resuming from " + checkpoint + " after " + opened.savedIterations().getAsLong()
                        + " steps");
                return options;
            }
        }
        Path start = warmStart;
        return start == null ? options : options.withWarmStart(StoredPotentials.potentials(start,
                () -> problem.eta().orElseThrow(() -> new FileException(start,
                        "no result.json lies beside it to give its eta; say it with ", Setting.ETA))));
    }

    /** Saves the state at the end. A failure is returned, so that the result can still be given first. */
    public Optional<FileException> save(Solution solution) {
        try {
            file.ifPresent(opened -> opened.save(solution));
            return Optional.empty();
        } catch (FileException e) {
            return Optional.of(e);
        }
    }
}
