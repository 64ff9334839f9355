package dev.greenkhorn;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.UserUnits;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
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

    /** Everything on auto, a tolerance of 1e-6, all cores, and no limit on the steps. */
    public static Options defaults() {
        return new Options(new Settings());
    }

    /** Sets how the projections are chosen. */
    public Options withMethod(Method method) {
        return with(s -> s.method = method);
    }

    /** Sets how many points a step projects. */
    public Options withBatch(Batch batch) {
        return with(s -> s.batch = batch);
    }

    /** Stops once {@link Solution#marginalError()} is at most this. */
    public Options withTolerance(double tolerance) {
        if (!(tolerance >= 0 && Double.isFinite(tolerance))) {
            throw new InvalidProblemException("the tolerance must be finite and not negative, not " + tolerance);
        }
        return with(s -> s.tolerance = tolerance);
    }

    /** Limits the steps. Without a limit, a solve goes on for as long as it makes progress. */
    public Options withMaxIterations(long maxIterations) {
        if (maxIterations < 0) {
            throw new InvalidProblemException("the limit on iterations must not be negative, not " + maxIterations);
        }
        return with(s -> s.maxIterations = maxIterations);
    }

    /** Sets where the solve runs. */
    public Options withDevice(Device device) {
        return with(s -> s.device = device);
    }

    /** Sets the arithmetic of the passes. */
    public Options withPrecision(Precision precision) {
        return with(s -> s.precision = precision);
    }

    /** Sets the CPU engine's threads. The same input and thread count give the same bits. */
    public Options withThreads(int threads) {
        if (threads < 1 || threads > MOST_THREADS) {
            throw new InvalidProblemException("threads must be from 1 to " + MOST_THREADS + ", not " + threads);
        }
        return with(s -> s.threads = threads);
    }

    /** Calls a listener after each step, on the solving thread. Steps can take microseconds, so keep it short. */
    public Options withListener(Consumer<Progress> listener) {
        return with(s -> s.listener = listener);
    }

    /** As {@link #withListener}, but after the listener that these options have, and not in its place. */
    public Options plusListener(Consumer<Progress> listener) {
        return withListener(listener().map(first -> first.andThen(listener)).orElse(listener));
    }

    /**
     * Asks before each step whether to stop. The solve then returns its result so far, with
     * {@link Solution.Stop#CANCELLED}. Interrupting the solving thread does the same.
     */
    public Options withCancellation(BooleanSupplier cancelled) {
        return with(s -> s.cancelled = cancelled);
    }

    /** Starts from the potentials of an earlier solve of the same shape, rescaled if its η was another. */
    public Options withWarmStart(Potentials potentials) {
        return withWarmStart(potentials, 0);
    }

    /** The same, to take up a solve: {@link Solution#iterations()} and the limit on them count on from these steps. */
    public Options withWarmStart(Potentials potentials, long stepsTaken) {
        if (stepsTaken < 0) {
            throw new InvalidProblemException("the steps taken must not be negative, not " + stepsTaken);
        }
        return with(s -> {
            s.warmStart = potentials;
            s.stepsTaken = stepsTaken;
        });
    }

    /** Takes no further step after this long. The result so far is still checked, which takes a pass. */
    public Options withTimeLimit(Duration limit) {
        if (limit.isNegative() || limit.toDays() > 1_000_000) {
            throw new InvalidProblemException("the time limit must be from 0 to a million days, not " + limit);
        }
        return with(s -> s.timeLimit = Optional.of(limit));
    }

    /** Starts even a problem whose passes visit over 2·10¹² entries each, which is otherwise refused. */
    public Options allowingLarge() {
        return with(s -> s.allowsLarge = true);
    }

    /**
     * Says that the program ends after this solve. A small problem then runs on scalar code, which finishes before the
     * JVM could have compiled the vector code. Leave it off in a program that solves many problems.
     */
    public Options forSingleSolve() {
        return with(s -> s.singleSolve = true);
    }

    /** How the projections are chosen. */
    public Method method() {
        return settings.method;
    }

    /** How many points a step projects. */
    public Batch batch() {
        return settings.batch;
    }

    /** The marginal error to stop at. */
    public double tolerance() {
        return settings.tolerance;
    }

    /** The limit on the steps; {@link Long#MAX_VALUE} for none. */
    public long maxIterations() {
        return settings.maxIterations;
    }

    /** Where the solve runs. */
    public Device device() {
        return settings.device;
    }

    /** The arithmetic of the passes. */
    public Precision precision() {
        return settings.precision;
    }

    /** The CPU engine's threads. */
    public int threads() {
        return settings.threads;
    }

    Optional<Consumer<Progress>> listener() {
        return Optional.ofNullable(settings.listener);
    }

    /** The limit on the time, if there is one. */
    public Optional<Duration> timeLimit() {
        return settings.timeLimit;
    }

    /** What a solver needs of these options. */
    SolveSettings controls(int[] batch, UserUnits units, long started) {
        OptionalDouble warmEta = warmStart().stream().mapToDouble(Potentials::eta).findFirst();
        return new SolveSettings(this, batch, warmEta, settings.stepsTaken, settings.cancelled, settings.listener,
                units,
                started);
    }

    /** Says which limit on a job of many solves has been met, if any. Any thread may ask. */
    Supplier<Optional<Solution.Stop>> limitSince(long started) {
        Thread caller = Thread.currentThread();
        return () -> settings.cancelled.getAsBoolean() || caller.isInterrupted() ? Optional.of(Solution.Stop.CANCELLED)
                : timeLimit().filter(limit -> Duration.ofNanos(System.nanoTime() - started).compareTo(limit) >= 0)
                        .map(limit -> Solution.Stop.TIME_LIMIT);
    }

    /** Opens engines on the chosen device, and tells {@code notes} of each device that is passed over or fails. */
    Function<Instance, Engine> opener(Engines engines, Consumer<String> notes) {
        return instance -> engines.open(device(), settings.singleSolve ? instance.inColdJvm() : instance, threads(),
                notes);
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
