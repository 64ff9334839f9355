package dev.greenkhorn.cli.report;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.Failure;
import dev.greenkhorn.GromovSolution;
import dev.greenkhorn.Options;
import dev.greenkhorn.Solution;
import dev.greenkhorn.Wording;
import dev.greenkhorn.internal.formats.output.RunSummary;
import java.io.PrintWriter;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** The exit statuses, and what is said on standard error with each. */
public final class ExitStatus {
    public static final int SOLVED = 0;
    public static final int FAILED = 1;
    public static final int BAD_INPUT = 2;
    static final int NOT_CONVERGED = 3;
    static final int NO_DEVICE = 4;
    /** No η and no number of steps can be relied on to reach a smaller tolerance, which is a few ulps of 1. */
    private static final double LEAST_TOLERANCE = 1e-15;
    /** Rounding alone can leave this error at any η. */
    private static final double ROUNDING_ERROR = 1e-14;

    private ExitStatus() {}

    /** Says why a solve stopped short, if it did, and what to try. */
    public static int of(RunSummary summary, Options options, PrintWriter err) {
        return of(summary, Optional.empty(), options, err);
    }

    /** The same for one solve, which may know of an obstacle that a longer run would not remove. */
    public static int of(Solution solution, Wording wording, Options options, PrintWriter err) {
        return of(RunSummary.of(solution, wording), solution.obstacleMessage().map(why -> why.in(wording)), options,
                err);
    }

    /** The same for Gromov-Wasserstein, whose plan may have its marginals and still be moving. */
    static int of(GromovSolution solution, Wording wording, Options options, PrintWriter err) {
        if (solution.converged()) {
            return SOLVED;
        }
        err.println("greenkhorn: not converged: after " + solution.iterations() + " steps the marginal error is "
                + TextReport.figure(solution.marginalError(), 3) + ", and one more step would move the plan by "
                + TextReport.figure(solution.movement(), 3) + "; the tolerance is "
                + TextReport.figure(options.tolerance(), 3) + ". "
                + advice(RunSummary.of(solution, wording), Optional.empty(), options.tolerance() < LEAST_TOLERANCE));
        return NOT_CONVERGED;
    }

    private static int of(RunSummary summary, Optional<String> obstacle, Options options, PrintWriter err) {
        if (summary.converged()) {
            return SOLVED;
        }
        if (summary.eta() == 0) {
            err.println("greenkhorn: not converged: the plan is not proved optimal after " + summary.iterations()
                    + " steps. " + exactAdvice(summary));
            return NOT_CONVERGED;
        }
        err.println("greenkhorn: not converged: the marginal error is " + TextReport.figure(summary.error(), 3)
                + " after " + summary.iterations() + " steps, " + (summary.error() <= options.tolerance()
                        ? "but the cost is not yet within" : "above") + " the tolerance "
                + TextReport.figure(options.tolerance(), 3) + ". " + advice(summary, obstacle,
                        options.tolerance() < LEAST_TOLERANCE || summary.error() < ROUNDING_ERROR));
        return NOT_CONVERGED;
    }

    private static String advice(RunSummary summary, Optional<String> obstacle, boolean rounding) {
        Optional<String> instead = obstacle.or(() -> rounding
                ? Optional.of("That tolerance is at the limit of double precision; raise --tolerance.")
                : Optional.empty());
        return switch (summary.stop()) {
            case ITERATION_LIMIT -> "It reached --max-iterations"
                    + instead.map(". "::concat).orElse("; raise that or leave it out, or raise --eta.");
            case STALLED -> "The error had stopped falling"
                    + instead.map(". "::concat).orElse("; raise --tolerance or --eta.");
            case TIME_LIMIT -> "It reached --time-limit"
                    + instead.map(". "::concat).orElse("; raise that, or raise --eta.");
            default -> "The solve was cancelled.";
        };
    }

    private static String exactAdvice(RunSummary summary) {
        return switch (summary.stop()) {
            case ITERATION_LIMIT -> "It reached --max-iterations; raise that or leave it out.";
            case STALLED -> "The costs span more digits than the solver holds; write inf for a forbidden pair.";
            case TIME_LIMIT -> "It reached --time-limit; raise that, or choose a positive --eta.";
            default -> "The solve was cancelled.";
        };
    }

    /** Turns a failure into a message. */
    public static int explain(Throwable failure, PrintWriter err) {
        if (failure instanceof ParameterException usage) {
            Optional<String> misplaced = MisplacedFlags.refusal(usage);
            err.println("greenkhorn: " + misplaced.orElse(usage.getMessage()));
            if (misplaced.isEmpty()) {
                CommandLine.UnmatchedArgumentException.printSuggestions(usage, err);
            }
            err.println("See `" + usage.getCommandLine().getCommandSpec().qualifiedName() + " --help`.");
            return BAD_INPUT;
        } else if (failure instanceof Failure refusal && refusal.code() != ErrorCode.DEVICE_UNAVAILABLE) {
            err.println("greenkhorn: " + refusal.message().in(FlagWording.PLAIN));
            return BAD_INPUT;
        } else if (failure instanceof DeviceUnavailableException) {
            err.println("greenkhorn: " + failure.getMessage());
            err.println("Another device may work: try --device cpu, or --device auto, which moves on if one fails.");
            return NO_DEVICE;
        } else if (failure instanceof OutOfMemoryError || failure.getCause() instanceof OutOfMemoryError) {
            err.println("greenkhorn: out of memory: the input needs more than the "
                    + (Runtime.getRuntime().maxMemory() >> 20) + " MB that Java may use. Allow more, as with"
                    + " JDK_JAVA_OPTIONS=-Xmx16g, or give points, or a cost as an NPY file that is not gzipped.");
            return BAD_INPUT;
        } else if (isPageFault(failure) || isPageFault(failure.getCause())) {
            err.println("greenkhorn: the cost file could no longer be read; it must stay as it is during the solve.");
            return BAD_INPUT;
        }
        StackTraceElement[] trace = failure.getStackTrace();
        err.println("greenkhorn: internal error: " + failure + (trace.length > 0 ? " in " + trace[0] : ""));
        return FAILED;
    }

    /** How the JVM reports a read from a mapped file that has been cut short. */
    private static boolean isPageFault(@Nullable Throwable failure) {
        return failure instanceof InternalError && String.valueOf(failure.getMessage()).contains("unsafe memory");
    }
}
