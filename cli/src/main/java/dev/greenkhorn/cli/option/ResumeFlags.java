package dev.greenkhorn.cli.option;

import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Setting;
import dev.greenkhorn.cli.report.FlagWording;
import dev.greenkhorn.files.CheckpointFile;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.output.StoredPotentials;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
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
            description = "Start from an earlier --out folder or checkpoint of the same shape.")
    @Nullable Path warmStart;

    private Optional<CheckpointFile> file = Optional.empty();

    /** If the checkpoint file exists, {@code --warm-start} is ignored, so repeating a command resumes its run. */
    public Options applyTo(Options given, Problem problem, PrintWriter err) {
        Options options = saving(given, path -> CheckpointFile.open(path, problem), err);
        return usedWarmStart().map(start -> options.withWarmStart(StoredPotentials.potentials(start,
                () -> problem.eta().orElseThrow(() -> new FileException(start,
                        "no result.json lies beside it to give its eta; say it with ", Setting.ETA))))).orElse(options);
    }

    /** For Gromov-Wasserstein the options only save. Then {@link #started} gives the start. */
    public Options applyTo(Options given, GromovProblem problem, PrintWriter err) {
        return saving(given, path -> CheckpointFile.open(path, problem), err);
    }

    /** The problem, started from the checkpoint if that exists, or else from {@code --warm-start}. */
    public GromovProblem started(GromovProblem problem) {
        return usedWarmStart().map(StoredPotentials::gromovState).map(problem::withStart)
                .or(() -> file.map(opened -> opened.resumed(problem))).orElse(problem);
    }

    public boolean hasWarmStart() {
        return warmStart != null;
    }

    /** Saves the state at the end. A failure is returned, so that the result can still be given first. */
    public Optional<FileException> save(Consumer<CheckpointFile> saving) {
        try {
            file.ifPresent(saving);
            return Optional.empty();
        } catch (FileException e) {
            return Optional.of(e);
        }
    }

    private Options saving(Options given, Function<Path, CheckpointFile> open, PrintWriter err) {
        if (checkpoint == null) {
            return given;
        }
        Duration period = Durations.parse("--checkpoint-every", every);
        CheckpointFile opened = open.apply(checkpoint);
        file = Optional.of(opened);
        opened.savedIterations().ifPresent(
                steps -> err.println("greenkhorn: resuming from " + checkpoint + " after " + steps + " steps"));
        return opened.resuming(given, period, FlagWording.warningsTo(err));
    }

    private Optional<Path> usedWarmStart() {
        boolean resumes = file.filter(opened -> opened.savedIterations().isPresent()).isPresent();
        return resumes ? Optional.empty() : Optional.ofNullable(warmStart);
    }
}
