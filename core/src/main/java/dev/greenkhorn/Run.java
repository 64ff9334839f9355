package dev.greenkhorn;

import dev.greenkhorn.internal.engine.Capabilities;
import dev.greenkhorn.internal.engine.Deadline;
import dev.greenkhorn.internal.engine.DecisionLog;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Workload;
import dev.greenkhorn.internal.engine.device.DeviceLog;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.problem.LinearSolves;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.UserUnits;
import dev.greenkhorn.internal.solver.ExpectedWork;
import dev.greenkhorn.internal.solver.SolveSettings;
import java.util.Optional;
import java.util.function.Function;

/** One call of the API. It turns the caller's options into what the solvers and the engines need. */
final class Run {
    private final Options options;
    private final Engines engines;
    private final long started = System.nanoTime();
    private final Deadline deadline;
    private final DecisionLog decisions = new DecisionLog(started);
    /** The log that a series of {@link OrdinarySolves} shares, if this run is one of them. */
    private final Optional<DeviceLog> series;
    private double eta = Double.POSITIVE_INFINITY;
    private Device device;

    /** Starts the clock. Interrupting the current thread cancels the run. */
    Run(Options options, Engines engines) {
        this(options, engines, Deadline.start(options.cancelled(), options.timeLimit(), System::nanoTime));
    }

    /** Runs on a clock that has been started, in place of the options' time limit and cancellation. */
    Run(Options options, Engines engines, Deadline deadline) {
        this(options, engines, deadline, Optional.empty());
    }

    private Run(Options options, Engines engines, Deadline deadline, Optional<DeviceLog> series) {
        this.options = options;
        this.engines = engines;
        this.deadline = deadline;
        this.series = series;
        device = options.device();
    }

    /** Another solve of the same job, on the same clock. */
    Run next(Options nextOptions) {
        return new Run(nextOptions, engines, deadline, series);
    }

    /** The same, as one of a series of solves that share a log. */
    Run next(Options nextOptions, DeviceLog shared) {
        return new Run(nextOptions, engines, deadline, Optional.of(shared));
    }

    /** A run that only measures where this one started, however long that takes. */
    Run measuring() {
        return new Run(options.forInnerSolves().withMaxIterations(0), engines, Deadline.never());
    }

    Options options() {
        return options;
    }

    Engines engines() {
        return engines;
    }

    /** Notes the η of the prepared problem. */
    void chose(double chosen) {
        eta = chosen;
    }

    /** Settles the {@link #device} for an instance. */
    void place(Instance instance) {
        device = options.keepsLinearSolvesLocal()
                && LinearSolves.wouldBeSpread(engines.capabilities(options.device()), instance)
                ? Device.AUTO : options.device();
    }

    /** The device that solves: the one in the options, unless {@link Options#keepingLinearSolvesLocal} applies. */
    Device device() {
        return device;
    }

    /** What that device can do. */
    Capabilities capabilities() {
        return engines.capabilities(device);
    }

    /** A log for the engines of a solve: a new one, or that of its series. */
    DeviceLog deviceLog() {
        DeviceLog log = series.orElseGet(DeviceLog::new);
        log.stopWaitingWhen(this::isOverdue);
        return log;
    }

    /** The η of a problem, or +∞ if it sets none and the run has not come as far as choosing one. */
    double eta(Problem problem) {
        return problem.eta().orElse(eta);
    }

    /** Where the run records what it chooses. */
    DecisionLog decisions() {
        return decisions;
    }

    /** The cancellation and the time limit. */
    Deadline deadline() {
        return deadline;
    }

    /** Whether the run has been cancelled, or is out of time. */
    boolean isOverdue() {
        return deadline.reached().isPresent();
    }

    /** The time since the run began. */
    double seconds() {
        return (System.nanoTime() - started) * 1e-9;
    }

    /** What a solver needs of the options. */
    SolveSettings controls(int[] batch, UserUnits units) {
        Optional<Potentials> warmStart = options.warmStart().filter(potentials -> potentials.eta() > 0);
        return new SolveSettings(options, batch, warmStart, options.stepsTaken(), deadline::reached,
                options.listener().orElse(null), units, started, decisions);
    }

    /** Opens the engines of a solve on the chosen device, and records in the log what they do. */
    Function<Instance, Engine> opener(PreparedProblem prepared, SolveSettings controls, DeviceLog log) {
        Workload work = ExpectedWork.of(prepared.instance(), prepared.eta(), options, controls.batch());
        LinearSolves.report(engines.capabilities(options.device()), !device.equals(options.device()),
                prepared.instance(), log::note);
        boolean cold = options.isForSingleSolve() && series.isEmpty();
        return instance -> engines.open(device, (cold ? instance.inColdJvm() : instance).reportingTo(decisions),
                options.threads(), work, log);
    }
}
