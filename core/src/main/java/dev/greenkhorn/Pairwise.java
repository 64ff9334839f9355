package dev.greenkhorn;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.engine.PairJobs;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.problem.WorkloadLimit;
import dev.greenkhorn.internal.solver.pairwise.LocalJobs;
import dev.greenkhorn.internal.solver.pairwise.PairwiseResults;
import dev.greenkhorn.internal.solver.pairwise.PairwiseTask;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The {@link Divergence} between every two of some measures, at one η. Each measure is solved against itself once. A
 * measure that cannot take part leaves gaps in its row and column, and the other pairs are still solved. From
 * {@link Greenkhorn#pairwiseCosts} it holds transport costs instead. Immutable.
 */
public final class Pairwise implements Result {
    /** What a table holds, and how each solve's part of it is found. */
    enum Kind implements PairwiseTask.PairSolver {
        DIVERGENCES, COSTS;

        @Override
        public PairJobs.Solved solve(Problem pair, Options options) {
            Solution solution = Greenkhorn.solve(pair, options);
            return new PairJobs.Solved(givesDual() ? solution.varyingDual() : solution.transportCost(),
                    solution.ending(), solution.marginalError(), solution.iterations(), solution.passes(),
                    solution.engine(), solution.timedTraffic().orElse(null), solution.decisions());
        }

        @Override
        public boolean givesDual() {
            return this == DIVERGENCES;
        }
    }

    private final Kind kind;
    private final PairwiseResults results;
    private final double eta;
    private final double seconds;

    private Pairwise(Kind kind, PairwiseResults results, double eta, double seconds) {
        this.kind = kind;
        this.results = results;
        this.eta = eta;
        this.seconds = seconds;
    }

    static Pairwise solve(Kind kind, Problem problem, List<Measure> measures, Options options, Engines engines) {
        Run run = new Run(options, engines);
        Job.PAIRWISE.check(problem, options, options.warmStart().isPresent());
        if (problem.eta().orElse(1) == 0) {
            Job.EXACT_PAIRWISE.check(problem, options, false);
        }
        if (!options.allowsLarge()) {
            WorkloadLimit.checkTensor(problem);
        }
        List<String> labels = IntStream.range(0, measures.size()).mapToObj(k -> measures.get(k).label(k)).toList();
        Map<Integer, Message> unfit = new TreeMap<>();
        PairwiseTask task = PairwiseTask.of(problem, measures, labels, options, options.allowsLarge(), kind, unfit);
        PairwiseResults results;
        try (PairJobs.Runner runner = engines.spread(options.device(), task, run::isOverdue)
                .orElseGet(() -> new LocalJobs(task, options, run::isOverdue))) {
            results = PairwiseResults.solve(labels, unfit, task.isSymmetric(), runner, run.deadline()::reached);
        }
        return new Pairwise(kind, results, task.eta(), run.seconds());
    }

    static Pairwise ofHistograms(Kind kind, Problem problem, List<Measure> histograms, Options options,
            Engines engines) {
        CostTensor cost = problem.tensor().orElseThrow(() -> new InvalidProblemException(ErrorCode.UNSUPPORTED,
                "a list of histograms needs a problem with a cost matrix between their bins"));
        Job.PAIRWISE.check(problem, options, options.warmStart().isPresent());
        if (histograms.size() < 2) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    "pairwise divergences need two or more histograms, not "
                    + histograms.size());
        }
        for (int k = 0; k < histograms.size(); k++) {
            if (histograms.get(k).size() != cost.shape()[0]) {
                throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                        histograms.get(k).label(k) + " has " + histograms.get(k).size()
                        + " weights, but " + cost.name() + " has " + cost.shape()[0] + " bins");
            }
        }
        return solve(kind, problem, List.copyOf(histograms), options, engines);
    }

    /**
     * Gives the divergence S(i, j) = OT(i, j) − OT(i, i)/2 − OT(j, j)/2, or in a table of costs ⟨C,π⟩ from i to j.
     *
     * @param i a measure, counted from 0
     * @param j another measure, or the same
     * @return the value, or empty if a solve that it needs was refused, did not run or did not converge
     * @throws IndexOutOfBoundsException if there is no such measure
     */
    public OptionalDouble at(int i, int j) {
        return kind == Kind.COSTS ? results.value(i, j) : results.divergence(i, j);
    }

    /** {@return every value of {@link #at}, with NaN where that is empty} */
    public double[][] toMatrix() {
        return IntStream.range(0, size()).mapToObj(i -> IntStream.range(0, size())
                .mapToDouble(j -> at(i, j).orElse(Double.NaN)).toArray()).toArray(double[][]::new);
    }

    /** {@return the number of measures} */
    public int size() {
        return results.size();
    }

    /** {@return why some measures or pairs could not be solved} */
    public List<String> faults() {
        return results.faults().stream().map(Message::toString).toList();
    }

    /** {@return the {@link #faults()}, for a front end to show in its own {@link Wording}} */
    public List<Message> faultMessages() {
        return results.faults();
    }

    /**
     * {@return a warning if the divergences at η = 0 are not the transport costs} The notes of the single solves are
     * not kept.
     */
    @Override
    public List<Message> messages() {
        return kind == Kind.COSTS || eta > 0 ? List.of() : results.firstWithSelfCost().map(label -> Message.of(
                "moving " + label + " onto itself does not cost 0, and a divergence subtracts such costs, so these are"
                + " not the transport costs; for those, use ", Setting.PLAIN_COSTS).asWarning()).stream().toList();
    }

    /**
     * {@return {@link Stop#CONVERGED} if every solve that is not among the faults converged, or else why one did not}
     */
    @Override
    public Stop stop() {
        return Stop.of(results.stop());
    }

    /** {@return the largest of the solves' marginal errors} */
    @Override
    public double marginalError() {
        return results.error();
    }

    /** {@return the η that was used} If the problem set none, it is the median default of the first few pairs. */
    @Override
    public double eta() {
        return eta;
    }

    /**
     * {@return the number of solves that ran} For n measures it is n(n + 1)/2 if none is left out, or n² under a cost
     * matrix that is not symmetric.
     */
    public long solves() {
        return results.solves();
    }

    /** {@return the steps of all the solves} */
    @Override
    public long iterations() {
        return results.iterations();
    }

    /** {@return the passes of all the solves} */
    @Override
    public double passes() {
        return results.passes();
    }

    /** {@return the time that the whole table took, in seconds} */
    @Override
    public double seconds() {
        return seconds;
    }

    @Override
    public List<Decision> decisions() {
        return results.decisions();
    }

    /** {@return the total of the solves' {@link Solution#timedTraffic()}, or empty if none used a device} */
    @Override
    public Optional<TimedTraffic> timedTraffic() {
        return results.traffic();
    }

    /** {@return the engine of the last solve, starting with its {@link Device} name} */
    @Override
    public String engine() {
        return results.engine();
    }
}
