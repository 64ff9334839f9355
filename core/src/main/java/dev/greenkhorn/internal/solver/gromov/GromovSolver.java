package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.Decision.Topic;
import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.GromovState;
import dev.greenkhorn.Message;
import dev.greenkhorn.Options;
import dev.greenkhorn.Progress;
import dev.greenkhorn.Setting;
import dev.greenkhorn.internal.engine.Deadline;
import dev.greenkhorn.internal.engine.DecisionLog;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.plan.PlanEntry;
import dev.greenkhorn.internal.problem.MarginalTotals;
import dev.greenkhorn.internal.solver.Vectors;
import dev.greenkhorn.internal.solver.gromov.ConditionalGradient.Start;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Runs the outer loop of a Gromov-Wasserstein solve from each start, and keeps the lowest plan. That plan can be read
 * even if the solve is abandoned.
 *
 * @param <P> the kind of plan
 */
public final class GromovSolver<P extends SolvedPlan> {
    /** A plan has stayed near a⊗b if its KL from that is below this. */
    private static final double LEAST_INFORMATION = 0.1;
    /** A distortion below this share of the terms that cancel in it is summed again, term by term. */
    private static final double CANCELLED = 1e-7;
    /** A start has the marginals if they are off by no more than this rounding. */
    private static final double FEASIBLE = 1e-12;

    /** What a listener sees after a step. Its state is that of the lowest plan so far. */
    private record Report(long iterations, double passes, double marginalError, double seconds, Step<?> lowest)
            implements Progress {
        @Override
        public double eta() {
            return lowest.eta();
        }

        @Override
        public Optional<GromovState> gromovState() {
            return Optional.of(lowest.state(iterations));
        }

        @Override
        public int marginal() {
            return 0;
        }

        @Override
        public int[] batch() {
            return Tuples.range(lowest.plan().marginal(0).length);
        }
    }

    private final GromovProblem problem;
    private final Options options;
    private final OrdinarySolver<P> solver;
    private final Deadline deadline;
    private final Consumer<Progress> listener;
    private final DecisionLog decisions;
    private Optional<Descent<P>> best = Optional.empty();
    /** Why the start of the best plan ended. */
    private Stop ending = Stop.STALLED;
    private double eta;
    private long steps;

    /** Does no work yet. */
    public GromovSolver(GromovProblem problem, Options options, OrdinarySolver<P> solver, Deadline deadline,
            Consumer<Progress> listener, DecisionLog decisions) {
        this.problem = problem;
        this.options = options;
        this.solver = solver;
        this.deadline = deadline;
        this.listener = listener;
        this.decisions = decisions;
        eta = problem.eta().orElse(Double.POSITIVE_INFINITY);
        steps = problem.startState().map(GromovState::iterations).orElse(0L);
    }

    /** Solves, and says why it ended. */
    public Stop solve() {
        double[][] weights = MarginalTotals.weights(problem.constraints(), problem.constraints().labels());
        double[][] shares = Arrays.stream(weights).map(all -> Vectors.scaled(1 / Arrays.stream(all).sum(), all))
                .toArray(double[][]::new);
        Spaces spaces = SpacesChoice.of(problem, shares, options, decisions);
        Linearisation map = new Linearisation(problem, spaces, weights);
        Scales scales = Scales.of(spaces, shares, problem.alpha() * map.mass());
        eta = problem.eta().orElseGet(() -> scales.defaultEta(problem));
        SplittableRandom random = new SplittableRandom(problem.seed());
        Optional<Stop> limit = descend(0, first(spaces, map, scales, shares), map, scales);
        for (int done = 0; limit.isEmpty() && done < problem.restarts(); done++) {
            int index = done;
            limit = limit().or(() -> descend(index + 1,
                    stepper(map, scales, map.vector(spaces.restart(index, random), 0), Optional.empty()),
                    map, scales));
        }
        if (limit.isEmpty()) {
            best = best.map(found -> new Descent<>(found.start(), sharpened(found.last(), spaces, map, scales),
                    found.history()));
        }
        return limit.orElse(ending);
    }

    private Stepper<P> first(Spaces spaces, Linearisation map, Scales scales, double[][] shares) {
        if (problem.startState().isPresent()) {
            return stepper(map, scales, map.vector(problem.startState().get()), Optional.empty());
        }
        Coupling plan = problem.startPlan().<Coupling>map(Couplings.Given::of)
                .orElseGet(() -> new Couplings.Product(shares[0], shares[1]));
        Spaces.Reading start = spaces.read(plan);
        // A user's start need not have the marginals, and then no line is searched from it.
        boolean feasible = IntStream.range(0, 2).allMatch(k -> IntStream.range(0, shares[k].length)
                .mapToDouble(i -> Math.abs(plan.marginal(k)[i] - shares[k][i])).sum() <= FEASIBLE);
        return stepper(map, scales, map.vector(start.state(), start.gromovCost()),
                Optional.of(new Start(plan, start.gromovCost(), start.transportCost())).filter(any -> feasible));
    }

    private Stepper<P> stepper(Linearisation map, Scales scales, double[] start, Optional<Start> plan) {
        return eta > 0 ? new EntropicSteps<>(map, solver, eta, options.tolerance(), scales, start)
                : new ConditionalGradient<>(map, solver, options.tolerance(), scales, start, plan);
    }

    /** Steps from one start. Returns the limit that ends the whole solve, if one is reached first. */
    private Optional<Stop> descend(int start, Stepper<P> stepper, Linearisation map, Scales scales) {
        decisions.record(Topic.METHOD, eta > 0 ? "mixed steps" : "conditional gradient",
                start == 0 ? "from the first start" : "from restart " + start);
        List<Double> history = new ArrayList<>();
        Optional<P> recorded = Optional.empty();
        while (true) {
            Optional<Stop> end = stepper.advance();
            Step<P> step = stepper.kept();
            decisions.reachedStep(++steps);
            if (recorded.filter(step.plan()::equals).isEmpty()) {
                history.add(step.merit());
                recorded = Optional.of(step.plan());
            }
            // A later start wins only by more than the errors of the two plans.
            double unit = scales.spread() * map.weight(step);
            if (best.filter(other -> other.start() != start && step.merit() >= other.last().merit()
                    - unit * (step.plan().marginalError() + other.last().plan().marginalError() + Stepper.ROUNDING))
                    .isEmpty()) {
                best = Optional.of(new Descent<>(start, step, history));
                ending = end.orElse(Stop.STALLED);
            }
            listener.accept(new Report(steps, solver.passes(), Math.max(step.plan().marginalError(),
                    Math.min(1, step.movement() / Stepper.MOVEMENT_OVER_TOLERANCE)), deadline.seconds(),
                    best.orElseThrow().last()));
            if (end.isPresent()) {
                return end.filter(stop -> stop == Stop.CANCELLED || stop == Stop.TIME_LIMIT);
            }
            Optional<Stop> limit = limit();
            if (limit.isPresent()) {
                return limit;
            }
        }
    }

    private Optional<Stop> limit() {
        return deadline.reached()
                .or(() -> Optional.of(Stop.ITERATION_LIMIT).filter(any -> steps >= options.maxIterations()));
    }

    /** Sums the distortion of a listed plan from its definition, if the short formula has lost its digits. */
    private Step<P> sharpened(Step<P> step, Spaces spaces, Linearisation map, Scales scales) {
        if (eta > 0 || problem.alpha() * step.gromovCost() >= CANCELLED * scales.magnitude() * map.weight(step)) {
            return step;
        }
        List<PlanEntry> entries = step.plan().entries().orElseThrow();
        int[] rows = entries.stream().mapToInt(entry -> entry.index().get(0)).toArray();
        int[] columns = entries.stream().mapToInt(entry -> entry.index().get(1)).toArray();
        double[] masses = entries.stream().mapToDouble(PlanEntry::mass).toArray();
        double sum = 0;
        for (int e = 0; e < masses.length; e++) {
            Cutoff.check();
            for (int f = 0; f < masses.length; f++) {
                double difference = spaces.within(0, rows[e], rows[f]) - spaces.within(1, columns[e], columns[f]);
                sum += difference * difference * masses[e] * masses[f];
            }
        }
        return step.revised(sum, map.unregularised(sum, step.transportCost()), step.movement());
    }

    /** The η of the solve, or +∞ if it has not come as far as choosing one. */
    public double eta() {
        return eta;
    }

    /** The lowest plan so far. */
    public Optional<Descent<P>> best() {
        return best;
    }

    /** The steps taken, with those that led to a state that the solve started from. */
    public long steps() {
        return steps;
    }

    /** What a user should know about a solve that ended in this way. */
    public List<Message> notes(Stop stop) {
        List<Message> notes = new ArrayList<>();
        if (stop == Stop.CONVERGED && best.orElseThrow().last().information() < LEAST_INFORMATION
                && Arrays.stream(problem.sizes()).allMatch(size -> size > 1)) {
            notes.add(Message.of("the plan has stayed near the product of the weights, so it matches nothing; lower ",
                    Setting.ETA, ", or try restarts if the spaces are symmetric").asWarning());
        }
        if (stop == Stop.STALLED && eta == 0) {
            notes.add(Message.of("the steps settled on a mixture of plans, which they could improve only very"
                    + " slowly; a small positive ", Setting.ETA, " converges faster").asWarning());
        }
        return notes;
    }
}
