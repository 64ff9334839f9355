package dev.greenkhorn;

import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.WorkloadLimit;
import dev.greenkhorn.internal.solver.InfeasibleException;
import dev.greenkhorn.internal.solver.Outcome;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.Solver;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Solves entropic optimal transport problems. Solves may run side by side.
 *
 * <pre>{@code
 * Solution s = Greenkhorn.solve(Problem.of(Measure.uniform(x), Measure.uniform(y)).withEta(0.01));
 * }</pre>
 */
public final class Greenkhorn {
    private Greenkhorn() {}

    /** Solves with {@link Options#defaults()}. */
    public static Solution solve(Problem problem) {
        return solve(problem, Options.defaults());
    }

    /**
     * Solves a problem. A solve that stops short still returns: check {@link Solution#converged()}.
     *
     * @throws InvalidProblemException if the input is inconsistent, or no plan avoids the forbidden tuples
     * @throws DeviceUnavailableException if a named device cannot run
     */
    public static Solution solve(Problem problem, Options options) {
        return solve(problem, options, Engines.installed());
    }

    static Solution solve(Problem problem, Options options, Engines engines) {
        long started = System.nanoTime();
        PreparedProblem prepared = prepare(problem, options);
        int[] batch = batch(prepared, options);
        Iterate iterate = new Iterate(prepared.instance().shape(), prepared.eta());
        options.warmStart().ifPresent(potentials -> prepared.load(potentials, iterate));
        SolveSettings controls = options.controls(batch, prepared, started);
        Set<String> notes = new LinkedHashSet<>();
        try {
            Outcome outcome = Solver.solve(prepared.instance(), options.opener(engines, notes::add), iterate, controls);
            Solution solution = new Solution(prepared, controls, outcome, List.copyOf(notes));
            if (solution.converged() && Double.isInfinite(solution.mass())) {
                throw new InvalidProblemException("the optimal plan's mass overflows; raise the unbalanced rho, raise"
                        + " the negative costs, or scale the weights down");
            }
            return solution;
        } catch (InfeasibleException e) {
            throw prepared.refusal(e);
        }
    }

    /** What the paper proves about these options on a problem, without solving it. It may read the whole cost once. */
    public static Guarantee guarantee(Problem problem, Options options) {
        PreparedProblem prepared = prepare(problem, options);
        return Solution.guarantee(prepared, options, batch(prepared, options));
    }

    private static PreparedProblem prepare(Problem problem, Options options) {
        if (!options.allowsLarge()) {
            WorkloadLimit.checkTensor(problem);
        }
        PreparedProblem prepared = problem.prepare(options.method() == Method.AUTO);
        if (!options.allowsLarge()) {
            WorkloadLimit.check(prepared.instance().cost(), options.device());
        }
        return prepared;
    }

    private static int[] batch(PreparedProblem prepared, Options options) {
        int[] shape = prepared.fullCost().shape();
        int[] sizes = options.batch().sizes(shape, options.method(), prepared.instance().isBalanced());
        if (!Arrays.equals(sizes, shape)) {
            Job.PARTIAL_BATCH.check(prepared.problem(), options, options.warmStart().isPresent());
        }
        return sizes;
    }

    /** The Sinkhorn divergence between the two clouds of a problem, with {@link Options#defaults()}. */
    public static Divergence divergence(Problem problem) {
        return divergence(problem, Options.defaults());
    }

    /** The Sinkhorn divergence between the two clouds of a problem. The options apply to each of its three solves. */
    public static Divergence divergence(Problem problem, Options options) {
        return Divergence.solve(problem, options);
    }

    /**
     * The divergence between every two marginals of a problem. The solves run side by side on the options' threads, or
     * on Spark's executors. The time limit is for them all, and a listener is not called.
     */
    public static Pairwise pairwise(Problem problem, Options options) {
        return Pairwise.solve(problem, options, Engines.installed());
    }

    /** Finds a barycenter with {@link Options#defaults()}. */
    public static Barycenter barycenter(BarycenterProblem problem) {
        return barycenter(problem, Options.defaults());
    }

    /** Finds a barycenter. One that stops short still returns: check {@link Barycenter#converged()}. */
    public static Barycenter barycenter(BarycenterProblem problem, Options options) {
        return Barycenter.solve(problem, options, Engines.installed());
    }

    /** Probes and checks every device, and says which one {@link Device#AUTO} picks. On a GPU it takes seconds. */
    public static List<DeviceStatus> devices() {
        return Engines.installed().survey();
    }
}
