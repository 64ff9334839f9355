package dev.greenkhorn;

import dev.greenkhorn.BarycenterProblem.Kind;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Overdue;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.engine.device.DeviceLog;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.problem.BarycenterMatrix;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.WorkloadLimit;
import dev.greenkhorn.internal.solver.Outcome;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.barycenter.BarycenterResult;
import dev.greenkhorn.internal.solver.barycenter.BarycenterSolver;
import dev.greenkhorn.internal.solver.barycenter.FreeSupportSolver;
import dev.greenkhorn.internal.solver.barycenter.SupportCheck;
import dev.greenkhorn.internal.solver.barycenter.SupportPlans;
import dev.greenkhorn.internal.solver.barycenter.SupportSpacing;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Runs one {@link BarycenterProblem} on the solver for its kind and support, and gathers the notes. */
final class BarycenterSolves {
    /** Plans with a larger marginal error than this say too little to judge the support by. */
    private static final double JUDGED_ERROR = 0.01;
    /** An unbalanced barycenter gets a note if it is this many times heavier than it could be without the entropy. */
    private static final double NOTABLE_GROWTH = 1.05;

    private final BarycenterProblem problem;
    private final Options options;
    private final Run run;
    private final Set<Message> notes = new LinkedHashSet<>();
    private Optional<TimedTraffic> traffic = Optional.empty();
    private Optional<Message> warning = Optional.empty();
    /** If the barycenter is found by ordinary solves, the decisions of the one that took the most passes. */
    private List<Decision> ofLongestSolve = List.of();
    private double mostPasses = -1;
    private List<Double> squaredMoves = List.of();
    private Optional<BarycenterMatrix> matrix = Optional.empty();

    private BarycenterSolves(BarycenterProblem problem, Run run) {
        this.problem = problem;
        this.options = run.options();
        this.run = run;
    }

    static Barycenter solve(BarycenterProblem problem, Options options, Engines engines) {
        return solve(problem, new Run(options, engines));
    }

    static Barycenter solve(BarycenterProblem problem, Run run) {
        BarycenterSolves solves = new BarycenterSolves(problem, run);
        Problem pair = problem.pair();
        Job.BARYCENTER.check(pair);
        if (problem.kind() != Kind.ENTROPIC) {
            Job.DEBIASED_OR_STAR_BARYCENTER.check(pair);
        }
        if (problem.start().isPresent()) {
            return solves.onFreeSupport(problem.star());
        }
        try {
            return run.deadline().enforce(() -> solves.onFixedSupport(pair));
        } catch (Overdue cut) {
            return solves.unmeasured(pair, cut.reason());
        }
    }

    /** No mass is placed, since there was no time to find where it belongs. */
    private Barycenter unmeasured(Problem pair, Stop reason) {
        Measure support = pair.hasGraphCost() ? problem.star().marginals().get(0) : pair.marginals().get(1);
        Outcome none = Outcome.unmeasured(reason, 0);
        notes.add(Solution.UNMEASURED);
        return finish(new BarycenterResult(support, new double[support.size()], reason, none.error(), none.cost(),
                none.iterations(), none.passes(), none.engine(), 0), run.eta(pair));
    }

    private Barycenter onFreeSupport(Problem star) {
        Job.FREE_BARYCENTER.check(star, options, options.warmStart().isPresent());
        FreeSupportSolver solver = new FreeSupportSolver(star, problem.coefficients(), this::transport,
                options.forInnerSolves(), run.deadline());
        BarycenterResult result = solver.solve(problem.start().orElseThrow(), options.maxIterations(),
                options.listener());
        squaredMoves = solver.squaredMoves();
        return finish(result, star.eta().orElse(0));
    }

    private Barycenter onFixedSupport(Problem pair) {
        if (!problem.isOnePlan()) {
            Job.PROJECTED_BARYCENTER.check(pair, options, options.warmStart().isPresent());
        }
        if (!options.allowsLarge()) {
            WorkloadLimit.checkTensor(pair);
        }
        matrix = pair.tensor().map(cost -> new BarycenterMatrix(cost, options.threads()));
        if (problem.kind() == Kind.DEBIASED) {
            Job.DEBIASED_BARYCENTER.check(pair);
        }
        Problem star = matrix.map(problem::star).orElseGet(problem::star);
        if (star.eta().orElse(1) == 0) {
            return finish(asStar(star), 0);
        }
        PreparedProblem given = PreparedProblem.of(star, false);
        SupportSpacing spacing = matrix.map(checked -> SupportSpacing.ofBins(checked.cost()))
                .orElseGet(() -> new SupportSpacing(given.instance().points()));
        double eta = star.eta().orElseGet(() -> spacing.defaultEta(given.eta()));
        run.chose(eta);
        BarycenterResult result = problem.kind() == Kind.STAR ? asStar(star.withEta(eta))
                : byProjections(eta == given.eta() ? given : PreparedProblem.of(star.withEta(eta), false));
        // The other kinds blur by definition, so only a debiased barycenter's lost detail is a doubt.
        boolean debiased = problem.kind() == Kind.DEBIASED;
        spacing.lostDetail(eta, debiased).map(Message::of).map(note -> debiased ? note.asWarning() : note)
                .ifPresent(notes::add);
        warning.ifPresent(notes::add);
        return finish(result, eta);
    }

    private BarycenterResult asStar(Problem star) {
        Solution solution = solveNoting(star, options);
        if (!solution.isMeasured()) {
            throw new Overdue(solution.ending());
        }
        BarycenterResult result = new BarycenterResult(star.marginals().get(0), solution.marginal(0),
                solution.ending(), solution.marginalError(), solution.transportCost(), solution.iterations(),
                solution.passes(), solution.engine(), solution.etaReached());
        if (solution.eta() > 0) {
            double[][] potentials = solution.enginePotentials();
            judgeSupport(solution.prepared(), result, new SupportPlans(
                    Arrays.copyOfRange(potentials, 1, potentials.length),
                    new double[potentials.length - 1][potentials[0].length]));
        }
        return result;
    }

    private BarycenterResult byProjections(PreparedProblem plain) {
        PreparedProblem prepared = plain.aimingAt(options.tolerance(), plain.instance().shape());
        run.place(prepared.instance());
        for (int k = 1; k < prepared.instance().marginals() && matrix.isEmpty() && !options.allowsLarge(); k++) {
            WorkloadLimit.check(prepared.instance().part(0, k), run.capabilities());
        }
        SolveSettings controls = run.controls(prepared.instance().shape(), prepared);
        DeviceLog log = run.deviceLog();
        BarycenterSolver.Found found = BarycenterSolver.solve(prepared, matrix, problem.coefficients(),
                problem.kind() == Kind.DEBIASED, run.opener(prepared, controls, log), controls);
        log.notes().stream().map(Message::of).forEach(notes::add);
        traffic = log.traffic();
        judgeSupport(prepared, found.result(), found.plans());
        if (!prepared.instance().isBalanced() && found.result().stop() == Stop.CONVERGED) {
            noteAddedMass(prepared.instance(), Arrays.stream(found.result().weights()).sum());
        }
        return found.result();
    }

    /** Without the entropy, an unbalanced barycenter weighs at most the mean of the measures' totals. */
    private void noteAddedMass(Instance star, double mass) {
        double[] coefficients = problem.coefficients();
        double mean = IntStream.range(0, coefficients.length)
                .mapToDouble(k -> coefficients[k] * Arrays.stream(star.weights(k + 1)).sum()).sum();
        if (mass > NOTABLE_GROWTH * mean) {
            notes.add(Message.of(String.format(Locale.ROOT, "the entropy has added mass: the barycenter weighs %.3g"
                    + " times the mean of the measures; a smaller eta or a larger rho adds less", mass / mean))
                    .asWarning());
        }
    }

    private void judgeSupport(PreparedProblem prepared, BarycenterResult result, SupportPlans plans) {
        if (matrix.isEmpty() && result.error() <= Math.max(JUDGED_ERROR, options.tolerance())) {
            try {
                warning = new SupportCheck(prepared, problem.coefficients(), plans).warning(result.weights())
                        .map(Message::asWarning);
            } catch (Overdue cut) {
                notes.add(Message.of("there was no time to check whether the support covers the barycenter"));
            }
        }
    }

    private FreeSupportSolver.Transport transport(Problem part, Options partOptions) {
        Solution solution = solveNoting(part, partOptions);
        return new FreeSupportSolver.Transport(solution.ending(), solution.marginalError(), solution.transportCost(),
                solution.passes(), solution.engine(), solution::potentials, () -> solution.plan().barycentricMap(0, 1));
    }

    private Solution solveNoting(Problem part, Options partOptions) {
        Solution solution = Greenkhorn.solve(part, run.next(partOptions));
        notes.addAll(solution.messages());
        if (solution.passes() > mostPasses) {
            mostPasses = solution.passes();
            ofLongestSolve = solution.decisions();
        }
        solution.timedTraffic().ifPresent(more -> traffic = Optional.of(traffic.map(more::plus).orElse(more)));
        return solution;
    }

    private Barycenter finish(BarycenterResult result, double eta) {
        run.decisions().include(ofLongestSolve);
        // An inner solve that was abandoned takes nothing from the rounds before it.
        if (Double.isFinite(result.error())) {
            notes.remove(Solution.UNMEASURED);
        }
        return new Barycenter(result, eta, run.seconds(), List.copyOf(notes), warning, traffic,
                run.decisions().decisions(), squaredMoves);
    }
}
