package dev.greenkhorn.cli.report;

import dev.greenkhorn.GromovSolution;
import dev.greenkhorn.Options;
import dev.greenkhorn.Solution;
import dev.greenkhorn.Wording;
import dev.greenkhorn.internal.engine.Deadline;
import dev.greenkhorn.internal.engine.Overdue;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.formats.output.Extras;
import dev.greenkhorn.internal.formats.output.RunSummary;
import dev.greenkhorn.internal.geometry.Cutoff;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Holds a command to its time limit and to Ctrl-C, from the start of its solve until its files are written. */
public final class Watch implements Extras, AutoCloseable {
    private final Options options;
    private final PrintWriter err;
    private final @Nullable Interruption interruption;
    private final Deadline deadline;
    private final List<String> leftOut = new ArrayList<>();

    /** Starts the clock. In a process of its own, Ctrl-C stops the work, and a terminal shows a bar. */
    public Watch(Options options, boolean ownStreams, PrintWriter err) {
        this(options, ownStreams, err, System::nanoTime);
    }

    /** The same, with a clock in nanoseconds for what follows the solve. */
    public Watch(Options options, boolean ownStreams, PrintWriter err, LongSupplier clock) {
        this.options = options;
        this.err = err;
        interruption = ownStreams ? new Interruption(err) : null;
        deadline = Deadline.start(interruption == null ? () -> false : interruption, options.timeLimit(), clock)
                .forExtras();
    }

    /** Runs the command's job. */
    public <T> T solve(Function<Options, T> job) {
        return interruption == null ? job.apply(options)
                : ProgressDisplay.show(options.withCancellation(interruption), err, job);
    }

    @Override
    public <T> Optional<T> find(String name, Supplier<T> query) {
        Optional<T> found = ifQuick(() -> {
            Cutoff.check();
            return query.get();
        });
        if (found.isEmpty()) {
            leftOut.add(name);
        }
        return found;
    }

    @Override
    public <T> Optional<T> ifQuick(Supplier<T> query) {
        try {
            return Optional.of(deadline.enforce(query));
        } catch (Overdue cut) {
            return Optional.empty();
        }
    }

    @Override
    public List<String> leftOut() {
        return List.copyOf(leftOut);
    }

    /** Says why a job stopped short and what was left out, if either happened, and gives the exit status. */
    public int status(RunSummary summary) {
        if (!summary.isMeasured()) {
            err.println("greenkhorn: not converged: " + cause() + " came before a plan could be measured, so there are"
                    + " no figures. Allow more time, or use fewer points.");
            return ExitStatus.NOT_CONVERGED;
        }
        return withLeftOut(ExitStatus.of(summary, options, err));
    }

    /** The same for one solve. If there is time, it looks for an obstacle that a longer run would not remove. */
    public int status(Solution solution, Wording wording) {
        Optional<Integer> status = solution.isMeasured()
                ? ifQuick(() -> ExitStatus.of(solution, wording, options, err)) : Optional.empty();
        return status.map(this::withLeftOut).orElseGet(() -> status(RunSummary.of(solution, wording)));
    }

    /** The same for Gromov-Wasserstein. */
    public int status(GromovSolution solution, Wording wording) {
        return solution.isMeasured() ? withLeftOut(ExitStatus.of(solution, wording, options, err))
                : status(RunSummary.of(solution, wording));
    }

    @Override
    public void close() {
        if (interruption != null) {
            interruption.close();
        }
    }

    private int withLeftOut(int status) {
        if (leftOut.isEmpty()) {
            return status;
        }
        err.println("greenkhorn: incomplete: " + cause() + " left no time for " + String.join(", ", leftOut) + ".");
        return ExitStatus.NOT_CONVERGED;
    }

    private String cause() {
        return deadline.reached().equals(Optional.of(Stop.CANCELLED)) ? "the interruption" : "--time-limit";
    }
}
