package dev.greenkhorn;

import java.time.Duration;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How to solve a problem. Immutable. */
public final class Options {
    /** The settings, which change only while new options are being made. */
    private static final class Settings {
        Method method = Method.AUTO;
        Batch batch = Batch.auto();
        double tolerance = 1e-6;
        long maxIterations = Long.MAX_VALUE;
        Device device = Device.AUTO;
        Precision precision = Precision.AUTO;
        int threads = Runtime.getRuntime().availableProcessors();
        @Nullable Consumer<Progress> listener;
        BooleanSupplier cancelled = () -> false;
        @Nullable Potentials warmStart;
        boolean allowsLarge;
        boolean singleSolve;
        boolean keepsLinearSolvesLocal;
        long stepsTaken;
        Optional<Duration> timeLimit = Optional.empty();

        Settings copy() {
            Settings copy = new Settings();
            copy.method = method;
            copy.batch = batch;
            copy.tolerance = tolerance;
            copy.maxIterations = maxIterations;
            copy.device = device;
            copy.precision = precision;
            copy.threads = threads;
            copy.listener = listener;
            copy.cancelled = cancelled;
            copy.warmStart = warmStart;
            copy.allowsLarge = allowsLarge;
            copy.singleSolve = singleSolve;
            copy.keepsLinearSolvesLocal = keepsLinearSolvesLocal;
            copy.stepsTaken = stepsTaken;
            copy.timeLimit = timeLimit;
            return copy;
        }
    }

    private static final int MOST_THREADS = 4096;

    private final Settings settings;

    private Options(Settings settings) {
        this.settings = settings;
    }

    /**
     * {@return the default options} They leave the method, batch, device and precision on auto, have a tolerance of
     * 1e-6, use all cores, and limit neither the steps nor the time.
     */
    public static Options defaults() {
        return new Options(new Settings());
    }

    /**
     * Sets how the projections are chosen.
     *
     * @param method the method
     * @return a copy with this setting
     */
    public Options withMethod(Method method) {
        return with(s -> s.method = method);
    }

    /**
     * Sets how many points a step projects. An explicit size turns off the acceleration of {@link Method#AUTO}.
     *
     * @param batch the size
     * @return a copy with this setting
     */
    public Options withBatch(Batch batch) {
        return with(s -> s.batch = batch);
    }

    /**
     * Sets the {@link Solution#marginalError()} at which a solve stops.
     *
     * @param tolerance the largest error that counts as converged
     * @return a copy with this setting
     * @throws InvalidProblemException if the tolerance is negative or not finite
     */
    public Options withTolerance(double tolerance) {
        if (!(tolerance >= 0 && Double.isFinite(tolerance))) {
            throw new InvalidProblemException(Setting.TOLERANCE,
                    "the tolerance must be finite and not negative, not " + tolerance);
        }
        return with(s -> s.tolerance = tolerance);
    }

    /**
     * Limits the steps. Without a limit, a solve goes on for as long as it makes progress. A solve that reaches
     * the limit projects one marginal before it returns, except that {@link Method#GREEDY} and {@link Method#CYCLIC}
     * return their last iterate as it is.
     *
     * @param maxIterations the most steps to take
     * @return a copy with this setting
     * @throws InvalidProblemException if the limit is negative
     */
    public Options withMaxIterations(long maxIterations) {
        if (maxIterations < 0) {
            throw new InvalidProblemException(Setting.MAX_ITERATIONS,
                    "the limit on iterations must not be negative, not " + maxIterations);
        }
        return with(s -> s.maxIterations = maxIterations);
    }

    /**
     * Sets where the solve runs.
     *
     * @param device the device
     * @return a copy with this setting
     */
    public Options withDevice(Device device) {
        return with(s -> s.device = device);
    }

    /**
     * Sets the arithmetic of the passes.
     *
     * @param precision the precision
     * @return a copy with this setting
     */
    public Options withPrecision(Precision precision) {
        return with(s -> s.precision = precision);
    }

    /**
     * Sets the number of threads of the CPU engine. The same input and number of threads give identical results.
     *
     * @param threads from 1 to 4096
     * @return a copy with this setting
     * @throws InvalidProblemException if the number is outside that range
     */
    public Options withThreads(int threads) {
        if (threads < 1 || threads > MOST_THREADS) {
            throw new InvalidProblemException(Setting.THREADS,
                    "threads must be from 1 to " + MOST_THREADS + ", not " + threads);
        }
        return with(s -> s.threads = threads);
    }

    /**
     * Calls a listener after each step, on the solving thread. Steps can take microseconds, so keep it short.
     *
     * @param listener the listener, which replaces any earlier one
     * @return a copy with this setting
     */
    public Options withListener(Consumer<Progress> listener) {
        return with(s -> s.listener = listener);
    }

    /**
     * Adds a listener, as {@link #withListener} does, but keeps the one that these options have.
     *
     * @param listener the listener, which is called after the earlier one
     * @return a copy with this setting
     */
    public Options plusListener(Consumer<Progress> listener) {
        return withListener(listener().map(first -> first.andThen(listener)).orElse(listener));
    }

    /**
     * Adds a listener that hears of only some steps, for a display or for a caller that is slow to reach.
     *
     * @param delay how long a solve runs before the first call
     * @param period the least time between calls
     * @param listener the listener. Use the options for one solve at a time.
     * @return a copy with this setting
     */
    public Options plusListener(Duration delay, Duration period, Consumer<Progress> listener) {
        return plusListener(new Throttle(delay, period, listener));
    }

    /**
     * Asks before each step whether to stop. The solve then returns its result so far, with
     * {@link Solution.Stop#CANCELLED}. Interrupting the solving thread does the same.
     *
     * @param cancelled returns true once the solve should stop
     * @return a copy with this setting
     */
    public Options withCancellation(BooleanSupplier cancelled) {
        return with(s -> s.cancelled = cancelled);
    }

    /**
     * Starts from the potentials of an earlier solve. They are rescaled if that solve had another η.
     *
     * @param potentials the potentials of a problem of the same shape
     * @return a copy with this setting
     */
    public Options withWarmStart(Potentials potentials) {
        return withWarmStart(potentials, 0);
    }

    /**
     * Resumes an earlier solve. {@link Solution#iterations()} and the limit on the steps count on from its steps.
     *
     * @param potentials the potentials of a problem of the same shape
     * @param stepsTaken the steps that led to them
     * @return a copy with this setting
     * @throws InvalidProblemException if the number of steps is negative
     */
    public Options withWarmStart(Potentials potentials, long stepsTaken) {
        if (stepsTaken < 0) {
            throw new InvalidProblemException(Setting.WARM_START,
                    "the steps taken must not be negative, not " + stepsTaken);
        }
        return with(s -> {
            s.warmStart = potentials;
            s.stepsTaken = stepsTaken;
        });
    }

    /**
     * Limits the time. No step starts after it, but the result so far is still checked, which takes one pass.
     *
     * @param limit from 0 to a million days
     * @return a copy with this setting
     * @throws InvalidProblemException if the limit is outside that range
     */
    public Options withTimeLimit(Duration limit) {
        if (limit.isNegative() || limit.toDays() > 1_000_000) {
            throw new InvalidProblemException(Setting.TIME_LIMIT,
                    "the time limit must be from 0 to a million days, not " + limit);
        }
        return with(s -> s.timeLimit = Optional.of(limit));
    }

    /**
     * Allows a problem whose passes each visit over 2·10¹² entries, which is otherwise refused.
     *
     * @return a copy with this setting
     */
    public Options allowingLarge() {
        return with(s -> s.allowsLarge = true);
    }

    /**
     * Says that the program ends after this solve. A small problem then runs on scalar code, which finishes before the
     * JVM could have compiled the vector code. Leave it off in a program that solves many problems.
     *
     * @return a copy with this setting
     */
    public Options forSingleSolve() {
        return with(s -> s.singleSolve = true);
    }

    /**
     * Lets a solve on the device {@code spark} stay on this machine, as under {@link Device#AUTO}, if that takes time
     * about linear in the points: over a latent grid, or on a grid of points. Spark would visit every entry.
     *
     * @return a copy with this setting
     */
    public Options keepingLinearSolvesLocal() {
        return with(s -> s.keepsLinearSolvesLocal = true);
    }

    /** {@return how the projections are chosen} */
    public Method method() {
        return settings.method;
    }

    /** {@return how many points a step projects} */
    public Batch batch() {
        return settings.batch;
    }

    /** {@return the marginal error to stop at} */
    public double tolerance() {
        return settings.tolerance;
    }

    /** {@return the limit on the steps, or {@link Long#MAX_VALUE} if there is none} */
    public long maxIterations() {
        return settings.maxIterations;
    }

    /** {@return where the solve runs} */
    public Device device() {
        return settings.device;
    }

    /** {@return the arithmetic of the passes} */
    public Precision precision() {
        return settings.precision;
    }

    /** {@return the number of threads of the CPU engine} */
    public int threads() {
        return settings.threads;
    }

    Optional<Consumer<Progress>> listener() {
        return Optional.ofNullable(settings.listener);
    }

    /** {@return the limit on the time, if there is one} */
    public Optional<Duration> timeLimit() {
        return settings.timeLimit;
    }

    BooleanSupplier cancelled() {
        return settings.cancelled;
    }

    long stepsTaken() {
        return settings.stepsTaken;
    }

    boolean isForSingleSolve() {
        return settings.singleSolve;
    }

    /** The options of the many solves inside a job that counts and reports its own steps. */
    Options forInnerSolves() {
        return with(s -> {
            s.listener = null;
            s.maxIterations = Long.MAX_VALUE;
            s.singleSolve = false;
        });
    }

    boolean keepsLinearSolvesLocal() {
        return settings.keepsLinearSolvesLocal;
    }

    boolean allowsLarge() {
        return settings.allowsLarge;
    }

    Optional<Potentials> warmStart() {
        return Optional.ofNullable(settings.warmStart);
    }

    private Options with(Consumer<Settings> change) {
        Settings changed = settings.copy();
        change.accept(changed);
        return new Options(changed);
    }
}
