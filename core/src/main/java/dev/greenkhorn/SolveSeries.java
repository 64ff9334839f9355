package dev.greenkhorn;

import dev.greenkhorn.internal.engine.device.DeviceLog;
import java.util.Optional;

/**
 * Ordinary solves of one shape, one after another, whose cost changes. They share a run's clock and one
 * {@link DeviceLog}. So auto weighs them all and chooses their device once, and their traffic adds up, with that of the
 * queries on their plans until the series is closed. Threads, checks of a device and compiled programs are kept for the
 * whole process. Only what depends on the cost is made for each solve: the engine's tables and buffers. One thread.
 */
final class SolveSeries implements AutoCloseable {
    private final Run run;
    private final DeviceLog log;

    /** For about this many solves. The number only helps to choose a device. */
    SolveSeries(Run run, int expectedSolves) {
        this.run = run;
        log = DeviceLog.ofSeries(expectedSolves);
    }

    /** Solves the next problem. The solution's traffic and notes on devices are those of the series so far. */
    Solution solve(Problem problem, Options options) {
        log.forgetClosedEngines();
        Solution solution = Greenkhorn.solve(problem, run.next(options, log));
        run.decisions().include(solution.decisions());
        return solution;
    }

    /** What has passed between the host and a device in all the solves and queries; empty if none used one. */
    Optional<TimedTraffic> traffic() {
        return log.traffic();
    }

    /** Ends the series. Its plans can still be queried, from any thread. */
    @Override
    public void close() {
        log.endSeries();
    }
}
