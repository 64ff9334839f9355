package dev.greenkhorn;

import dev.greenkhorn.internal.engine.Overdue;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.engine.device.DeviceLog;
import dev.greenkhorn.internal.plan.PlanEntry;
import dev.greenkhorn.internal.solver.gromov.OrdinarySolver;
import dev.greenkhorn.internal.solver.gromov.SolvedPlan;
import java.util.List;
import java.util.Optional;

/**
 * Runs the ordinary solves of one Gromov-Wasserstein solve on its clock, and adds up their work. They share one
 * {@link DeviceLog}. So auto weighs them all and chooses their device once, and their traffic adds up, with that of the
 * queries between them. Threads, checks of a device and compiled programs are kept for the whole process. Each solve
 * makes only its engine's tables and buffers. One thread.
 */
final class OrdinarySolves implements OrdinarySolver<OrdinarySolves.Solved>, AutoCloseable {
    /** A solution, as the outer loop sees it. */
    record Solved(Solution solution) implements SolvedPlan {
        @Override
        public double[] marginal(int k) {
            return solution.marginal(k);
        }

        @Override
        public double[][] apply(double[][] values) {
            return solution.plan().apply(0, 1, values);
        }

        @Override
        public double[] toArray() {
            return solution.plan().toArray();
        }

        @Override
        public Optional<List<PlanEntry>> entries() {
            return solution.eta() == 0 ? Optional.of(solution.plan().reader().top(Integer.MAX_VALUE))
                    : Optional.empty();
        }

        @Override
        public Potentials potentials() {
            return solution.potentials();
        }

        @Override
        public double transportCost() {
            return solution.transportCost();
        }

        @Override
        public double marginalError() {
            return solution.marginalError();
        }

        @Override
        public Stop stop() {
            return solution.ending();
        }
    }

    /** The steps of a typical outer loop. The number only helps to choose a device. */
    private static final int TYPICAL_STEPS = 15;

    private final Run run;
    private final DeviceLog log = DeviceLog.ofSeries(TYPICAL_STEPS);
    private double passes;

    OrdinarySolves(Run run) {
        this.run = run;
    }

    @Override
    public Solved solve(Problem problem, double tolerance, Optional<Potentials> warmStart) {
        Options options = run.options().forInnerSolves().withTolerance(tolerance);
        log.forgetClosedEngines();
        Solution solution = Greenkhorn.solve(problem,
                run.next(warmStart.map(options::withWarmStart).orElse(options), log));
        if (!solution.isMeasured()) {
            throw new Overdue(solution.ending());
        }
        passes += solution.passes();
        return new Solved(solution);
    }

    @Override
    public Solved withPlan(Solved solved, double[] plan) {
        return new Solved(ExactSolves.withPlan(solved.solution(), plan, run.next(solved.solution().options())));
    }

    @Override
    public double passes() {
        return passes;
    }

    Optional<TimedTraffic> traffic() {
        return log.traffic();
    }

    /** Ends the series. Its plans can still be queried, from any thread. */
    @Override
    public void close() {
        log.endSeries();
    }
}
