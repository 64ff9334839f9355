package dev.greenkhorn;

import dev.greenkhorn.internal.engine.Overdue;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.WorkloadLimit;
import java.util.Arrays;
import java.util.List;

/**
 * Solves entropic optimal transport problems. Solves may run side by side.
 *
 * <pre>{@code
 * Solution s = Greenkhorn.solve(Problem.of(Measure.uniform(x), Measure.uniform(y)).withEta(0.01));
 * }</pre>
 */
public final class Greenkhorn {
    private Greenkhorn() {}

    /**
     * Solves a problem with {@link Options#defaults()}.
     *
     * @param problem the problem to solve
     * @return the solution, converged or not
     * @throws InvalidProblemException if the input is inconsistent, or no plan avoids the forbidden tuples
     */
    public static Solution solve(Problem problem) {
        return solve(problem, Options.defaults());
    }

    /**
     * Finds the plan π with the given marginals that minimises ⟨C,π⟩ + η Σ π(log π − 1). A solve that stops short still
     * returns, so check {@link Solution#converged()}.
     *
     * @param problem the problem to solve
     * @param options how to solve it
     * @return the solution, converged or not
     * @throws InvalidProblemException if the input is inconsistent or too large, or no plan avoids the forbidden tuples
     * @throws DeviceUnavailableException if a named device cannot run
     */
    public static Solution solve(Problem problem, Options options) {
        return solve(problem, options, Engines.installed());
    }

    static Solution solve(Problem problem, Options options, Engines engines) {
        return solve(problem, new Run(options, engines));
    }

    static Solution solve(Problem problem, Run run) {
        try {
            return run.deadline().enforce(() -> solveOrAbandon(problem, run));
        } catch (Overdue cut) {
            return new Solution(() -> problem, run.eta(problem), run, cut.reason());
        }
    }

    /**
     * Solves many problems side by side, on the options' threads. {@link ManyProblems} poses them from flat arrays.
     *
     * @param problems the problems, of any sizes and kinds
     * @param options the options of each solve, except that the time limit and the cancellation are for them all, and a
     *     listener is not called. A problem whose turn comes too late is not {@link Solution#isMeasured() measured}.
     * @return the solutions, converged or not
     * @throws InvalidProblemException as {@link #solve(Problem, Options)} does. Its message names the problem, counted
     *     from 1.
     * @throws DeviceUnavailableException if a named device cannot run
     */
    public static ManyResults<Solution> solveMany(List<Problem> problems, Options options) {
        return ManyResults.of(problems, options, Greenkhorn::solveUnlessOverdue);
    }

    /**
     * Computes the divergences of many problems side by side.
     *
     * @param problems the problems, each as for {@link #divergence(Problem, Options)}
     * @param options as for {@link #solveMany}
     * @return the divergences
     * @throws InvalidProblemException as {@link #divergence(Problem, Options)} does. Its message names the problem.
     * @throws DeviceUnavailableException if a named device cannot run
     */
    public static ManyResults<Divergence> divergenceMany(List<Problem> problems, Options options) {
        return ManyResults.of(problems, options,
                (problem, run) -> Divergence.solve(problem, run, Greenkhorn::solveUnlessOverdue));
    }

    private static Solution solveUnlessOverdue(Problem problem, Run run) {
        return run.deadline().reached().map(reason -> new Solution(() -> problem, run.eta(problem), run, reason))
                .orElseGet(() -> solve(problem, run));
    }

    private static Solution solveOrAbandon(Problem problem, Run run) {
        PreparedProblem prepared = prepare(problem, run);
        return prepared.eta() == 0 ? ExactSolves.solve(prepared, run) : EntropicSolves.solve(prepared, run);
    }

    /**
     * Says what the paper proves about these options on a problem, without solving it. It may read the whole cost once.
     *
     * @param problem the problem to examine
     * @param options how to solve it
     * @return the rates and bounds that hold, and why the others do not
     * @throws InvalidProblemException if the input is inconsistent or too large
     */
    public static Guarantee guarantee(Problem problem, Options options) {
        PreparedProblem prepared = prepare(problem, new Run(options, Engines.installed()));
        return Solution.guarantee(prepared, options, batch(prepared, options));
    }

    /** Checks and prepares a problem, and settles the run's η and device. */
    static PreparedProblem prepare(Problem problem, Run run) {
        Options options = run.options();
        if (!options.allowsLarge()) {
            WorkloadLimit.checkTensor(problem);
        }
        if (problem.partialMass().isPresent()) {
            Job.PARTIAL_TRANSPORT.check(problem, options, options.warmStart().isPresent());
        }
        boolean exact = problem.eta().orElse(1) == 0;
        if (exact) {
            Job.EXACT.check(problem, options, options.warmStart().isPresent());
        }
        boolean anyIterates = options.method() == Method.AUTO && !exact;
        PreparedProblem given = PreparedProblem.of(problem, problem.labels(), anyIterates, options.threads());
        PreparedProblem plain = anyIterates ? given.absorbingFarPoints(options.tolerance(), options.threads()) : given;
        PreparedProblem aimed = exact ? plain : plain.aimingAt(options.tolerance(), batch(plain, options));
        PreparedProblem prepared = anyIterates && options.batch().isAuto() ? aimed.sharingOnePotential() : aimed;
        run.chose(prepared.eta());
        run.place(prepared.instance());
        if (!options.allowsLarge() && exact) {
            WorkloadLimit.checkScans(prepared.instance().cost(),
                    ExactSolves.route(prepared, options, run.engines()).entries());
        } else if (!options.allowsLarge()) {
            WorkloadLimit.check(prepared.instance(), run.capabilities());
        }
        return prepared;
    }

    static int[] batch(PreparedProblem prepared, Options options) {
        int[] shape = prepared.fullCost().shape();
        int[] sizes = options.batch().sizes(shape, options.method(), prepared.instance().isBalanced());
        if (!Arrays.equals(sizes, shape)) {
            Job.PARTIAL_BATCH.check(prepared.problem(), options, options.warmStart().isPresent());
        }
        return sizes;
    }

    /**
     * Computes a Sinkhorn divergence with {@link Options#defaults()}.
     *
     * @param problem a problem with two point clouds, or with two histograms and a square cost between their bins
     * @return the divergence
     * @throws InvalidProblemException as {@link #divergence(Problem, Options)} does
     */
    public static Divergence divergence(Problem problem) {
        return divergence(problem, Options.defaults());
    }

    /**
     * Computes the Sinkhorn divergence S(a, b) = OT(a, b) − OT(a, a)/2 − OT(b, b)/2.
     *
     * @param problem a problem with two point clouds, or with two histograms and a square cost between their bins
     * @param options the options of each of the three solves, except that the time limit is for them all
     * @return the divergence
     * @throws InvalidProblemException if the problem is invalid, or has a cost tensor that is not square, more than two
     *     marginals, a singular cost, a negative edge weight, a free marginal or two values of ρ, or if the options
     *     have a warm start
     * @throws DeviceUnavailableException if a named device cannot run
     */
    public static Divergence divergence(Problem problem, Options options) {
        return Divergence.solve(problem, new Run(options, Engines.installed()));
    }

    /**
     * Computes the divergence between every two marginals of a problem. The solves run side by side on the options'
     * threads, or on Spark's executors.
     *
     * @param problem a problem whose marginals are the point clouds to compare
     * @param options the options of each solve, except that the time limit is for them all and a listener is not called
     * @return the table of divergences
     * @throws InvalidProblemException if the problem has a cost tensor that is not square, a singular cost, a graph, a
     *     free marginal or several values of ρ, or if the options have a warm start or a batch size
     * @throws DeviceUnavailableException if a named device cannot run
     */
    public static Pairwise pairwise(Problem problem, Options options) {
        return Pairwise.solve(Pairwise.Kind.DIVERGENCES, problem, problem.marginals(), options, Engines.installed());
    }

    /**
     * Computes the divergence between every two histograms over the same bins. On the CPU, balanced solves share one
     * kernel exp(−C/η). If the cost is not symmetric, entry (i, j) moves histogram i to histogram j.
     *
     * @param problem gives the square cost between the bins, and the settings, as in
     *     {@code Problem.of(cost).withEta(1).normalized()}. Its own marginals are not used.
     * @param histograms two or more measures, each with a weight for every bin
     * @param options as for {@link #pairwise(Problem, Options)}
     * @return the table of divergences
     * @throws InvalidProblemException if the problem has no cost matrix, there are fewer than two histograms or one has
     *     the wrong size, or as {@link #pairwise(Problem, Options)} does
     * @throws DeviceUnavailableException if a named device cannot run
     */
    public static Pairwise pairwise(Problem problem, List<Measure> histograms, Options options) {
        return Pairwise.ofHistograms(Pairwise.Kind.DIVERGENCES, problem, histograms, options, Engines.installed());
    }

    /**
     * Computes the transport cost ⟨C,π⟩ between every two marginals, with nothing subtracted. It is POT's
     * {@code sinkhorn2}, and at η = 0 its {@code emd2}.
     *
     * @param problem a problem whose marginals are the point clouds to compare
     * @param options as for {@link #pairwise(Problem, Options)}
     * @return the table of costs
     * @throws InvalidProblemException as {@link #pairwise(Problem, Options)} does
     * @throws DeviceUnavailableException if a named device cannot run
     */
    public static Pairwise pairwiseCosts(Problem problem, Options options) {
        return Pairwise.solve(Pairwise.Kind.COSTS, problem, problem.marginals(), options, Engines.installed());
    }

    /**
     * Computes the transport cost ⟨C,π⟩ between every two histograms over the same bins.
     *
     * @param problem gives the square cost between the bins, and the settings
     * @param histograms two or more measures, each with a weight for every bin
     * @param options as for {@link #pairwise(Problem, Options)}
     * @return the table of costs
     * @throws InvalidProblemException as {@link #pairwise(Problem, List, Options)} does
     * @throws DeviceUnavailableException if a named device cannot run
     */
    public static Pairwise pairwiseCosts(Problem problem, List<Measure> histograms, Options options) {
        return Pairwise.ofHistograms(Pairwise.Kind.COSTS, problem, histograms, options, Engines.installed());
    }

    /**
     * Finds a barycenter with {@link Options#defaults()}.
     *
     * @param problem the problem to solve
     * @return the barycenter, converged or not
     * @throws InvalidProblemException if the input is inconsistent or too large
     */
    public static Barycenter barycenter(BarycenterProblem problem) {
        return barycenter(problem, Options.defaults());
    }

    /**
     * Finds a barycenter. A solve that stops short still returns, so check {@link Barycenter#converged()}.
     *
     * @param problem the problem to solve
     * @param options how to solve it
     * @return the barycenter, converged or not
     * @throws InvalidProblemException if the input is inconsistent or too large, or if the problem's settings and the
     *     options are a combination that is not supported, such as the greedy method with the entropic kind on a fixed
     *     support
     * @throws DeviceUnavailableException if a named device cannot run
     */
    public static Barycenter barycenter(BarycenterProblem problem, Options options) {
        return BarycenterSolves.solve(problem, options, Engines.installed());
    }

    /**
     * Solves a Gromov-Wasserstein problem with {@link Options#defaults()}.
     *
     * @param problem the problem to solve
     * @return a local optimum, converged or not
     * @throws InvalidProblemException if the input is inconsistent or too large
     */
    public static GromovSolution gromov(GromovProblem problem) {
        return gromov(problem, Options.defaults());
    }

    /**
     * Matches two spaces that share no coordinates, by Gromov-Wasserstein transport. Each step is an ordinary solve.
     *
     * @param problem the problem to solve
     * @param options how to solve it. The limit on the steps and the listener count the ordinary solves, of which there
     *     is at least one.
     * @return a local optimum, converged or not
     * @throws InvalidProblemException if the input is inconsistent or too large, or the options have a warm start
     * @throws DeviceUnavailableException if a named device cannot run
     */
    public static GromovSolution gromov(GromovProblem problem, Options options) {
        return GromovSolves.solve(problem, new Run(options, Engines.installed()));
    }

    /**
     * Probes and checks every device, and says which one {@link Device#AUTO} tries first. It can take seconds.
     *
     * @return the status of each device
     */
    public static List<DeviceStatus> devices() {
        return Engines.installed().survey();
    }
}
