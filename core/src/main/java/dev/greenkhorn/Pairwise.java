package dev.greenkhorn;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.engine.PairJobs;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.solver.Deadline;
import dev.greenkhorn.internal.solver.pairwise.LocalJobs;
import dev.greenkhorn.internal.solver.pairwise.PairwiseResults;
import dev.greenkhorn.internal.solver.pairwise.PairwiseTask;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;

/**
 * The {@link Divergence} between every two of some measures, at one η. Each measure is solved against itself once. A
 * measure that cannot take part leaves gaps in its row and column, and the other pairs are still solved. Immutable.
 */
public final class Pairwise {
    private final PairwiseResults results;
    private final double eta;
    private final double seconds;

    private Pairwise(PairwiseResults results, double eta, double seconds) {
        this.results = results;
        this.eta = eta;
        this.seconds = seconds;
    }

    static Pairwise solve(Problem problem, Options options, Engines engines) {
        long started = System.nanoTime();
        Job.PAIRWISE.check(problem, options, options.warmStart().isPresent());
        if (problem.eta().orElse(1) == 0) {
            Job.EXACT_PAIRWISE.check(problem, options, false);
        }
        List<String> labels = problem.labels();
        Map<Integer, String> unfit = new TreeMap<>();
        PairwiseTask task = PairwiseTask.of(problem, labels, options, options.allowsLarge(), Pairwise::solvePair,
                unfit);
        Deadline deadline = options.deadline(started);
        PairwiseResults results;
        try (PairJobs.Runner runner = engines.spread(options.device(), task)
                .orElseGet(() -> new LocalJobs(task, options, () -> deadline.reached().isPresent()))) {
            results = PairwiseResults.solve(labels, unfit, runner, deadline::reached);
        }
        return new Pairwise(results, task.eta(), (System.nanoTime() - started) * 1e-9);
    }

    private static PairJobs.Solved solvePair(Problem pair, Options options) {
        Solution solution = Greenkhorn.solve(pair, options);
        return new PairJobs.Solved(solution.varyingDual(), solution.stop(), solution.marginalError(),
                solution.iterations(), solution.passes(), solution.engine(), solution.traffic().orElse(null));
    }

    /**
     * Gives the divergence S(i, j) = OT(i, j) − OT(i, i)/2 − OT(j, j)/2.
     *
     * @param i a measure, counted from 0
     * @param j another measure, or the same
     * @return the divergence, or empty if one of its three solves was refused, did not run or did not converge
     * @throws IndexOutOfBoundsException if there is no such measure
     */
    public OptionalDouble at(int i, int j) {
        return results.divergence(i, j);
    }

    /** {@return the number of measures} */
    public int size() {
        return results.size();
    }

    /** {@return why some measures or pairs could not be solved} */
    public List<String> faults() {
        return results.faults();
    }

    /**
     * {@return {@link Stop#CONVERGED} if every solve that is not among the faults converged, or else why one did not}
     */
    public Stop stop() {
        return results.stop();
    }

    /** {@return the largest of the solves' marginal errors} */
    public double marginalError() {
        return results.error();
    }

    /** {@return the η that was used} If the problem set none, it is the median default of the first few pairs. */
    public double eta() {
        return eta;
    }

    /** {@return the number of solves that ran} It is n(n + 1)/2 for n measures, if none is left out. */
    public long solves() {
        return results.solves();
    }

    /** {@return the steps of all the solves} */
    public long iterations() {
        return results.iterations();
    }

    /** {@return the passes of all the solves} */
    public double passes() {
        return results.passes();
    }

    /** {@return the time that the whole table took, in seconds} */
    public double seconds() {
        return seconds;
    }

    /** {@return the total of the solves' {@link Solution#traffic()}, or empty if none used a device} */
    public Optional<Traffic> traffic() {
        return results.traffic();
    }

    /** {@return the engine of the last solve, starting with its {@link Device} name} */
    public String engine() {
        return results.engine();
    }
}
