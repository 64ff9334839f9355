package dev.greenkhorn;

import dev.greenkhorn.internal.engine.Overdue;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.plan.PlanEntry;
import dev.greenkhorn.internal.solver.gromov.OrdinarySolver;
import dev.greenkhorn.internal.solver.gromov.SolvedPlan;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Runs the ordinary solves of one Gromov-Wasserstein solve on its clock, and adds up their work. */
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

    private final Run run;
    private double passes;
    private Optional<TimedTraffic> traffic = Optional.empty();

    OrdinarySolves(Run run) {
        this.run = run;
    }

    @Override
    public Solved solve(Problem problem, double tolerance, Optional<Potentials> warmStart) {
        Options options = run.options().forInnerSolves().withTolerance(tolerance);
        Solution solution = Greenkhorn.solve(problem, run.next(warmStart.map(options::withWarmStart).orElse(options)));
        if (!solution.isMeasured()) {
            throw new Overdue(solution.ending());
        }
        passes += solution.passes();
        traffic = Stream.of(traffic, solution.timedTraffic()).flatMap(Optional::stream).reduce(TimedTraffic::plus);
        return new Solved(solution);
    }

    @Override
    public double passes() {
        return passes;
    }

    Optional<TimedTraffic> traffic() {
        return traffic;
    }

    /** Frees what the solves kept open between them. */
    @Override
    public void close() {
        // Each solve closes its own engine.
    }
}
