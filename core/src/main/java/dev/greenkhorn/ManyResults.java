package dev.greenkhorn;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.engine.Deadline;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.solver.pairwise.LocalJobs;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The results of many problems, in their order, with each figure of them all as one array. Plans and gradients are
 * computed when asked for, side by side. Immutable.
 *
 * @param <R> {@link Solution} or {@link Divergence}
 */
public final class ManyResults<R extends Result> {
    /** A number that each problem has. Of a divergence, those after {@link #SECONDS} are its first solve's. */
    public enum Figure {
        /** {@link Divergence#value()}, or {@link Solution#transportCost()}. */
        VALUE(result -> result instanceof Divergence whole ? whole.value() : first(result).transportCost()),
        /** {@link Result#marginalError()}. */
        MARGINAL_ERROR(Result::marginalError),
        /** {@link Result#eta()}. */
        ETA(Result::eta),
        /** {@link Result#iterations()}. */
        ITERATIONS(result -> (double) result.iterations()),
        /** {@link Result#passes()}. */
        PASSES(Result::passes),
        /** {@link Result#seconds()}. */
        SECONDS(Result::seconds),
        /** {@link Solution#transportCost()}. */
        TRANSPORT_COST(result -> first(result).transportCost()),
        /** {@link Solution#objective()}. */
        OBJECTIVE(result -> first(result).objective()),
        /** {@link Solution#klObjective()}. */
        KL_OBJECTIVE(result -> first(result).klObjective()),
        /** {@link Solution#mass()}. */
        MASS(result -> first(result).mass()),
        /** {@link Solution#lowerBound()}, or −∞ if there is none. */
        LOWER_BOUND(result -> first(result).lowerBound().orElse(Double.NEGATIVE_INFINITY)),
        /** {@link Solution#upperBound()}, or +∞ if there is none. */
        UPPER_BOUND(result -> first(result).upperBound().orElse(Double.POSITIVE_INFINITY));

        @SuppressWarnings("ImmutableEnumChecker") // The functions have no state.
        private final ToDoubleFunction<Result> read;

        Figure(ToDoubleFunction<Result> read) {
            this.read = read;
        }
    }

    private final List<R> results;
    private final int threads;
    private final double seconds;

    private ManyResults(List<R> results, int threads, double seconds) {
        this.results = results;
        this.threads = threads;
        this.seconds = seconds;
    }

    /** Runs a job on each problem, under one deadline. The first to be refused cancels the others. */
    static <R extends Result> ManyResults<R> of(List<Problem> given, Options options, BiFunction<Problem, Run, R> job) {
        List<Problem> problems = List.copyOf(given);
        AtomicBoolean refused = new AtomicBoolean();
        Deadline deadline = Deadline.start(() -> refused.get() || options.cancelled().getAsBoolean(),
                options.timeLimit(), System::nanoTime);
        Options each = options.forInnerSolves().withMaxIterations(options.maxIterations())
                .withThreads(LocalJobs.threadsEach(options.threads(), problems.size()));
        List<R> results = LocalJobs.run(options.threads(), problems.size(), deadline::reached, p -> {
            try {
                return job.apply(problems.get(p), new Run(each, Engines.installed(), deadline));
            } catch (RuntimeException e) {
                refused.set(true);
                throw e instanceof InvalidProblemException invalid ? invalid.within(ManyProblems.label(p)) : e;
            }
        });
        return new ManyResults<>(results, options.threads(), deadline.seconds());
    }

    /** {@return each problem's own result} */
    public List<R> list() {
        return results;
    }

    /** {@return whether every problem converged} */
    public boolean converged() {
        return results.stream().allMatch(Result::converged);
    }

    /**
     * Finds the problems that ended in one way.
     *
     * @param stop the way
     * @return the problems, counted from 0
     */
    public int[] endedBy(Stop stop) {
        return IntStream.range(0, results.size()).filter(p -> results.get(p).stop() == stop).toArray();
    }

    /** {@return every problem's {@link Result#warnings()}, each of which names its problem} */
    public List<Message> warnings() {
        return IntStream.range(0, results.size()).boxed().flatMap(p -> results.get(p).warnings().stream()
                .map(warning -> Message.of(ManyProblems.label(p), warning))).toList();
    }

    /** {@return the time that the whole call took, in seconds} */
    public double seconds() {
        return seconds;
    }

    /**
     * Collects one figure.
     *
     * @param figure the figure
     * @return its value in each problem
     */
    public double[] figures(Figure figure) {
        return results.stream().mapToDouble(figure.read).toArray();
    }

    /**
     * Collects one solve of each divergence.
     *
     * @param term its place in {@link Divergence#solutions()}. A solution has only the term 0, which is itself.
     * @return those solves
     * @throws IndexOutOfBoundsException if there is no such term
     */
    public ManyResults<Solution> solutions(int term) {
        return new ManyResults<>(results.stream().map(result -> terms(result).get(term)).toList(), threads, seconds);
    }

    /** {@return each problem's {@link Plan#toArray()}} Of a divergence it is that of its first solve. */
    public double[][] plans() {
        return rows(result -> first(result).plan().toArray());
    }

    /**
     * Collects {@link Solution#marginal}. Of a divergence it is that of its first solve.
     *
     * @param k the marginal, counted from 0
     * @return a row for each problem
     */
    public double[][] marginals(int k) {
        return rows(result -> first(result).marginal(k));
    }

    /**
     * Collects {@link Potentials#get}. Of a divergence they are those of its first solve.
     *
     * @param k the marginal, counted from 0
     * @return a row for each problem
     */
    public double[][] potentials(int k) {
        return rows(result -> first(result).potentials().get(k));
    }

    /**
     * Collects {@link Solution#weightGradient} or {@link Divergence#weightGradient}.
     *
     * @param k the marginal, counted from 0
     * @return a row for each problem
     * @throws InvalidProblemException as those do
     */
    public double[][] weightGradients(int k) {
        return rows(result -> result instanceof Divergence whole ? whole.weightGradient(k)
                : first(result).weightGradient(k));
    }

    /**
     * Collects {@link Solution#pointGradient} or {@link Divergence#pointGradient}.
     *
     * @param k the marginal, counted from 0
     * @return a row for each problem, which holds the gradients of its points one after another
     * @throws InvalidProblemException as those do
     */
    public double[][] pointGradients(int k) {
        return rows(result -> Arrays.stream(result instanceof Divergence whole ? whole.pointGradient(k)
                : first(result).pointGradient(k)).flatMapToDouble(Arrays::stream).toArray());
    }

    private double[][] rows(Function<Result, double[]> read) {
        Runnable guard = Cutoff.guard();
        return LocalJobs.run(threads, results.size(), () -> { }, p -> {
            try {
                guard.run();
                return Cutoff.under(guard, () -> read.apply(results.get(p)));
            } catch (InvalidProblemException e) {
                throw e.within(ManyProblems.label(p));
            }
        }).toArray(double[][]::new);
    }

    private static Solution first(Result result) {
        return terms(result).get(0);
    }

    private static List<Solution> terms(Result result) {
        return result instanceof Divergence whole ? whole.solutions() : List.of((Solution) result);
    }
}
