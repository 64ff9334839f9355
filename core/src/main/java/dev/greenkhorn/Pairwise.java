package dev.greenkhorn;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.engine.PairJobs;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.solver.pairwise.LocalJobs;
import dev.greenkhorn.internal.solver.pairwise.PairwiseResults;
import dev.greenkhorn.internal.solver.pairwise.PairwiseTask;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * The {@link Divergence} between every two of some measures, at one η. Each measure is solved against itself once. One
 * that cannot take part leaves gaps, and costs the others nothing. Immutable.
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
        List<String> labels = problem.labels();
        Map<Integer, String> unfit = new TreeMap<>();
        PairwiseTask task = PairwiseTask.of(problem, labels, options, options.allowsLarge(), Pairwise::solvePair,
                unfit);
        Supplier<Optional<Stop>> limit = options.limitSince(started);
        PairwiseResults results;
        try (PairJobs.Runner runner = engines.spread(options.device(), task)
                .orElseGet(() -> new LocalJobs(task, options, () -> limit.get().isPresent()))) {
            results = PairwiseResults.solve(labels, unfit, runner, limit);
        }
        return new Pairwise(results, task.eta(), (System.nanoTime() - started) * 1e-9);
    }

    private static PairJobs.Solved solvePair(Problem pair, Options options) {
        Solution solution = Greenkhorn.solve(pair, options);
        return new PairJobs.Solved(solution.varyingDual(), solution.stop(), solution.marginalError(),
                solution.iterations(), solution.passes(), solution.engine());
    }

    /** The divergence between two measures, counted from 0. Empty if one is at fault, or a solve did not converge. */
    public OptionalDouble at(int i, int j) {
        return results.divergence(i, j);
    }

    /** The number of measures. */
    public int size() {
        return results.size();
    }

    /** Why some measures or pairs could not be solved. */
    public List<String> faults() {
        return results.faults();
    }

    /** {@link Stop#CONVERGED} if every solve that is not among the faults converged; otherwise why one did not. */
    public Stop stop() {
        return results.stop();
    }

    /** The largest of the solves' marginal errors. */
    public double marginalError() {
        return results.error();
    }

    /** The η that was used. If the problem set none, it is the median default of the first few pairs. */
    public double eta() {
        return eta;
    }

    /** The number of solves: n(n + 1)/2 for n measures. */
    public long solves() {
        return results.solves();
    }

    /** The steps of all the solves. */
    public long iterations() {
        return results.iterations();
    }

    /** The passes of all the solves. */
    public double passes() {
        return results.passes();
    }

    /** The time that it all took. */
    public double seconds() {
        return seconds;
    }

    /** What the last solve ran on, starting with the {@link Device} name. */
    public String engine() {
        return results.engine();
    }
}
