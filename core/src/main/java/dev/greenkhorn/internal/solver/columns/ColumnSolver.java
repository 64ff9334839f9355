package dev.greenkhorn.internal.solver.columns;

import dev.greenkhorn.Decision.Topic;
import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.engine.Overdue;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.InfeasibleException;
import dev.greenkhorn.internal.solver.Limits;
import dev.greenkhorn.internal.solver.Outcome;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;
import dev.greenkhorn.internal.solver.exact.ExactOutcome;
import dev.greenkhorn.internal.solver.exact.ExactProgress;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;

/**
 * Finds the unregularised optimum of any number of fixed marginals, with bounds that hold whenever it stops. A large
 * problem begins with an {@link EntropicStart}, and {@link Boxstep} does the rest.
 */
public final class ColumnSolver {
    /** With fewer points than this in all, a linear program is as quick as a round of the entropic start. */
    private static final int POINTS_FOR_ENTROPIC_START = 150;
    /** The first half-width of the box, in the last η of that start. */
    private static final double FIRST_WIDTH = 3;
    /** A relative gap between the bounds that is only rounding. */
    private static final double ROUNDING = 1e-12;
    /** The solve has stalled after this many rounds in a row that found no tuple and no better bound. */
    private static final int IDLE_ROUNDS = 12;

    private final double[][] weights;
    private final double mass;
    private final PricingOracle oracle;
    private final SolveSettings settings;
    private final LinearProgramProvider library;
    private final Limits limits;
    private final DualBound lower;
    private PrimalBound upper;
    private long steps;

    private ColumnSolver(double[][] weights, PricingOracle oracle, Optional<double[][]> start, SolveSettings settings,
            long steps) {
        this.weights = weights;
        mass = Arrays.stream(weights[0]).sum();
        this.oracle = oracle;
        this.settings = settings;
        library = ServiceLoader.load(LinearProgramProvider.class, ColumnSolver.class.getClassLoader()).findFirst()
                .orElseThrow(() -> new InvalidProblemException(ErrorCode.UNSUPPORTED, "the exact optimum of three or"
                        + " more marginals needs a solver of linear programs; add the dependency"
                        + " dev.greenkhorn:greenkhorn-ortools, or use a positive eta"));
        limits = new Limits(settings);
        lower = new DualBound(weights, oracle,
                start.orElseGet(() -> Tuples.zeros(Arrays.stream(weights).mapToInt(side -> side.length).toArray())));
        upper = new PrimalBound(weights).complete(new TupleList(oracle), lower.potentials(), oracle);
        this.steps = steps;
    }

    /**
     * Solves as far as the settings allow. A step is one round of pricing. The outcome's potentials are in the cost's
     * units, and their sum is at most the cost on every tuple. Its {@code passes} count the oracle's calls.
     *
     * @param weights by marginal and point. They are positive, and the marginals have one total up to rounding.
     * @param start potentials to start from, in the cost's units
     * @param tuples tuples to list from the start, which may be none
     * @throws InfeasibleException if no plan avoids the forbidden tuples
     */
    public static ExactOutcome solve(double[][] weights, PricingOracle oracle, Optional<double[][]> start,
            List<int[]> tuples, SolveSettings settings) {
        ColumnSolver solver = new ColumnSolver(weights, oracle, start, settings, settings.stepsTaken());
        Stop stop = solver.runUntilOverdue(tuples);
        if (solver.isInfeasible()) {
            if (solver.upper.error() > settings.options().tolerance()) {
                throw new InfeasibleException(-1, -1);
            }
            // Weights that were rounded may just miss what the forbidden tuples allow. So it solves for those it met.
            PrimalBound nearest = solver.upper;
            solver = new ColumnSolver(nearest.marginals(), oracle, start, settings, solver.steps);
            stop = solver.runUntilOverdue(nearest.tuples());
        }
        return solver.outcome(stop, weights);
    }

    private Stop runUntilOverdue(List<int[]> tuples) {
        try {
            return run(tuples);
        } catch (Overdue cut) {
            return cut.reason();
        }
    }

    private Stop run(List<int[]> tuples) {
        TupleList list = new TupleList(oracle);
        List<int[]> priced = lower.price(lower.potentials());
        list.add(priced, lower.potentials(), Integer.MAX_VALUE, 0);
        double scale = typicalReducedCost(list);
        list.add(tuples, lower.potentials(), Integer.MAX_VALUE, 0);
        list.add(upper.tuples(), lower.potentials(), Integer.MAX_VALUE, 0);
        upper = upper.orBetter(new PrimalBound(weights).complete(list, lower.potentials(), oracle));
        // Potentials that moved far more than the bounds differ would lose the digits that a proof needs.
        scale = Math.min(scale, (upper.value() - lower.value()) / mass);
        if (Arrays.stream(weights).mapToInt(side -> side.length).sum() >= POINTS_FOR_ENTROPIC_START && goesOn()) {
            settings.decisions().record(Topic.METHOD, "entropic start", "there are many points, so Sinkhorn's steps on"
                    + " a short list of tuples find a start for the linear programs");
            EntropicStart entropic = new EntropicStart(weights, list, lower, scale);
            while (!entropic.isDone() && goesOn()) {
                entropic.round();
                endStep(new PrimalBound(weights).complete(list, lower.potentials(), oracle));
            }
            scale = FIRST_WIDTH * entropic.eta();
        }
        if (goesOn()) {
            settings.decisions().record(Topic.METHOD, "linear programs",
                    library.name() + " solves on a short list of tuples, with the potentials held in a box");
            try (Boxstep boxstep = new Boxstep(weights, oracle, lower, list, scale, library)) {
                generate(boxstep);
            }
        }
        if (isProved(ROUNDING)) {
            return Stop.CONVERGED;
        }
        if (limits.after(steps) instanceof Stopped limit) {
            return limit.reason();
        }
        return isProved(settings.options().tolerance()) ? Stop.CONVERGED : Stop.STALLED;
    }

    /** The median of the list's positive reduced costs, or failing those the size of a cost. */
    private double typicalReducedCost(TupleList list) {
        double noise = ROUNDING * lower.magnitude(lower.potentials()) / mass;
        double[] positive = Arrays.stream(list.reduced(lower.potentials())).filter(value -> value > noise).sorted()
                .toArray();
        if (positive.length > 0) {
            return positive[positive.length / 2];
        }
        return upper.tuples().stream().mapToDouble(tuple -> Math.abs(oracle.cost(tuple))).filter(cost -> cost > 0).min()
                .orElse(1);
    }

    private void generate(Boxstep boxstep) {
        for (int idle = 0; idle < IDLE_ROUNDS && goesOn(); idle++) {
            double lowerBefore = lower.value();
            double upperBefore = upper.value();
            boxstep.round(() -> settings.deadline().get().isPresent()).ifPresent(this::endStep);
            double noise = ROUNDING * lower.magnitude(lower.potentials());
            if (boxstep.foundTuples() || lower.value() > lowerBefore + noise || upper.value() < upperBefore - noise) {
                idle = -1;
            }
        }
    }

    private void endStep(PrimalBound plan) {
        upper = upper.orBetter(plan);
        steps++;
        settings.decisions().reachedStep(steps);
        if (settings.listener() != null) {
            settings.listener().accept(new ExactProgress(settings, steps, lower.calls(), upper.error(), lower.value(),
                    lower.potentials()));
        }
    }

    /** Whether the lower bound is above the cost of any plan, so that there is none. */
    private boolean isInfeasible() {
        return !upper.hasMarginals()
                && lower.value() > mass * oracle.largestCost() + ROUNDING * lower.magnitude(lower.potentials());
    }

    private boolean goesOn() {
        return !isProved(ROUNDING) && !isInfeasible() && !(limits.after(steps) instanceof Stopped);
    }

    /** Whether the bounds agree to this share of the cost. A plan that costs nothing gives no scale of its own. */
    private boolean isProved(double share) {
        double size = upper.magnitude();
        return upper.value() - lower.value()
                <= (size > 0 ? share * size : ROUNDING * lower.magnitude(lower.potentials()));
    }

    private ExactOutcome outcome(Stop stop, double[][] given) {
        double[][] logRatios = upper.marginals();
        double error = 0;
        for (int k = 0; k < given.length; k++) {
            double missed = 0;
            for (int j = 0; j < given[k].length; j++) {
                missed += Math.abs(logRatios[k][j] - given[k][j]);
                logRatios[k][j] = Math.log(logRatios[k][j] / given[k][j]);
            }
            error = Math.max(error, missed / mass);
        }
        return new ExactOutcome(new Outcome(stop, error, upper.cost(), steps, lower.calls(), lower.potentials(),
                logRatios, "cpu (column generation)"), upper.plan(), Math.min(lower.value(), upper.value()),
                upper.value());
    }
}
