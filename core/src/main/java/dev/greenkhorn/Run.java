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
    private double eta = Double.POSITIVE_INFINITY;

    /** Starts the clock. Interrupting the current thread cancels the run. */
    Run(Options options, Engines engines) {
        this(options, engines, Deadline.start(options.cancelled(), options.timeLimit(), System::nanoTime));
    }

    /** Runs on a clock that has been started, in place of the options' time limit and cancellation. */
    Run(Options options, Engines engines, Deadline deadline) {
        this.options = options;
        this.engines = engines;
        this.deadline = deadline;
    }

    /** Another solve of the same job, on the same clock. */
    Run next(Options nextOptions) {
        return new Run(nextOptions, engines, deadline);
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
        log.stopWaitingWhen(this::isOverdue);
        Device device = deviceFor(options, prepared.instance());
        LinearSolves.report(engines.capabilities(options.device()), !device.equals(options.device()),
                prepared.instance(), log::note);
        return instance -> engines.open(device,
                (options.isForSingleSolve() ? instance.inColdJvm() : instance).reportingTo(decisions),
                options.threads(), work, log);
    }

    /** What the device that solves an instance can do. */
    static Capabilities capabilitiesFor(Options options, Instance instance) {
        return Engines.installed().capabilities(deviceFor(options, instance));
    }

    /** The device that solves an instance: the chosen one, unless {@link Options#keepingLinearSolvesLocal} applies. */
    static Device deviceFor(Options options, Instance instance) {
        return options.keepsLinearSolvesLocal()
                && LinearSolves.wouldBeSpread(Engines.installed().capabilities(options.device()), instance)
                ? Device.AUTO : options.device();
    }
}
