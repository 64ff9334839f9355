package dev.greenkhorn;

import dev.greenkhorn.Decision.Topic;
import dev.greenkhorn.internal.engine.Capabilities.Role;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Workload;
import dev.greenkhorn.internal.engine.device.DeviceLog;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.plan.SparseEntries;
import dev.greenkhorn.internal.problem.Feasibility;
import dev.greenkhorn.internal.problem.InfeasibleException;
import dev.greenkhorn.internal.problem.PartialMass;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.solver.Outcome;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.exact.DummyPoints;
import dev.greenkhorn.internal.solver.exact.ExactOutcome;
import dev.greenkhorn.internal.solver.optimum.ExactRoute;
import dev.greenkhorn.internal.solver.optimum.ExactRoute.Way;
import dev.greenkhorn.internal.solver.result.ExactFigures;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Runs a solve at η = 0 by its {@link ExactRoute}, on the CPU. A device that the caller names finds its start, and if
 * it is a GPU runtime's, it also scans each cost between two marginals for the entries that should enter.
 */
final class ExactSolves {
    /** The η of that start as a share of a typical cost, its tolerance, and the most steps that it is worth. */
    private static final double START_SHARE = 0.02;
    private static final double START_TOLERANCE = 1e-2;
    private static final long START_STEPS = 200;

    private ExactSolves() {}

    static Solution solve(PreparedProblem prepared, Run run) {
        Options options = run.options();
        Optional<double[][]> given = options.warmStart().map(prepared::inCostUnits);
        ExactRoute route = route(prepared, options, run.engines());
        Set<Message> notes = new LinkedHashSet<>();
        OptionalDouble partial = OptionalDouble.empty();
        if (prepared.problem().partialMass().isPresent()) {
            partial = OptionalDouble.of(PartialMass.of(prepared, options.tolerance(), run::isOverdue));
        } else {
            Feasibility.check(prepared, options.tolerance(), run::isOverdue).ifPresent(notes::add);
        }
        Optional<Solution> entropic = run.engines().isHost(options.device())
                ? Optional.empty() : Optional.of(entropicStart(prepared, run));
        entropic.ifPresent(solution -> run.decisions().include(solution.decisions()));
        DeviceLog log = run.deviceLog();
        Optional<Function<Instance, Engine>> pricing = Optional.of(options.device())
                .filter(device -> entropic.isPresent() && route.way() != Way.COLUMNS
                        && run.engines().capabilities(device).role() == Role.GPU_RUNTIME)
                .map(device -> instance -> run.engines().open(device, instance, options.threads(),
                        Workload.PASS_BY_PASS, log));
        run.decisions().record(Topic.DEVICE, Device.CPU.toString(), (route.way() == Way.SORTING ? "sorting"
                : route.way() == Way.COLUMNS ? route.way() : "the simplex") + " runs only on the CPU"
                + (entropic.isPresent() ? ", so the named device found its start, at a small eta" : "")
                + (pricing.isPresent() ? ", and is asked to scan the cost" : ""));
        run.decisions().record(Topic.METHOD, route.way().toString(), route.reason());
        SolveSettings controls = run.controls(prepared.instance().shape(), prepared);
        try {
            Optional<double[][]> start = entropic.filter(Solution::isMeasured)
                    .map(solution -> prepared.inCostUnits(solution.potentials())).or(() -> given)
                    .or(() -> centring(prepared, route));
            ExactOutcome found = partial.isPresent()
                    ? DummyPoints.solve(prepared.instance(), partial.getAsDouble(), start, controls, pricing)
                    : route.solve(start, controls, pricing);
            entropic.ifPresent(solution -> notes.addAll(solution.messages()));
            ExactOutcome whole = entropic.map(first -> found.after(first.engine(), first.passes())).orElse(found);
            return new Solution(new ExactFigures(prepared, whole, route), run, controls, List.copyOf(notes),
                    Stream.of(entropic.flatMap(Solution::timedTraffic).filter(own -> !log.servesSeries()),
                            log.traffic()).flatMap(Optional::stream).reduce(TimedTraffic::plus),
                    run.engines().forQueries(options.device(), options.threads(), log));
        } catch (InfeasibleException e) {
            throw Feasibility.refusal(prepared, e);
        }
    }

    /** A solution of two marginals with another plan, in row-major order. The lower bound and potentials stay. */
    static Solution withPlan(Solution solution, double[] plan, Run run) {
        PreparedProblem prepared = solution.prepared();
        Instance instance = prepared.instance();
        int[][] support = prepared.support();
        int columns = prepared.fullCost().shape()[1];
        SparseEntries.Builder builder = new SparseEntries.Builder();
        for (int i = 0; i < support[0].length; i++) {
            for (int j = 0; j < support[1].length; j++) {
                double mass = plan[support[0][i] * columns + support[1][j]];
                if (mass > 0) {
                    builder.add(i, j, mass);
                }
            }
        }
        SparseEntries entries = builder.build();
        Outcome found = solution.figures().outcome();
        double cost = Arrays.stream(entries.costs(instance.cost()::at)).sum();
        Outcome outcome = new Outcome(found.stop(), entries.error(instance.weights()) / instance.mass(), cost,
                found.iterations(), found.passes(), found.potentials(), entries.logRatios(instance.weights()),
                found.engine());
        run.decisions().include(solution.decisions());
        return new Solution(new ExactFigures(prepared,
                new ExactOutcome(outcome, entries, solution.figures().bounds().orElseThrow().lower(), cost),
                route(prepared, run.options(), run.engines())), run, run.controls(instance.shape(), prepared),
                solution.messages(), solution.timedTraffic(), Optional.empty());
    }

    /** The method. A device that the caller names must be used, so it rules out sorting. */
    static ExactRoute route(PreparedProblem prepared, Options options, Engines engines) {
        return ExactRoute.of(prepared.instance(),
                prepared.problem().partialMass().isEmpty() && engines.isHost(options.device()));
    }

    /** The potentials that move each cloud to its centre, so that column generation need not find their distances. */
    private static Optional<double[][]> centring(PreparedProblem prepared, ExactRoute route) {
        return prepared.instance().cost().squaredDistances()
                .filter(pairs -> route.way() == Way.COLUMNS && pairs.shape().length > 2)
                .map(pairs -> PreparedProblem.of(prepared.problem(), true).geometry().offsets());
    }

    private static Solution entropicStart(PreparedProblem prepared, Run run) {
        double eta = CostScale.twoDigits(START_SHARE * CostScale.of(prepared.instance().cost()));
        return Greenkhorn.solve(prepared.problem().withEta(eta), run.next(run.options().withListener(step -> { })
                .withTolerance(START_TOLERANCE).withMaxIterations(START_STEPS)));
    }
}
