package dev.greenkhorn.internal.solver.exact;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Overdue;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.engine.sparse.ConvexLine;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.plan.SparseEntries;
import dev.greenkhorn.internal.solver.Limits;
import dev.greenkhorn.internal.solver.Outcome;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;

/**
 * Finds the unregularised optimum of two fixed marginals, and bounds that prove it. A step is one round of
 * {@link ColumnGeneration}.
 */
public final class ExactSolver {
    private static final String SIMPLEX = "cpu (network simplex)";
    private static final String SORTING = "cpu (sorting)";
    /** The share by which the rounding of the costs on a line may hide a cheaper plan. */
    private static final double MONGE_ROUNDING = 0x1p-48;
    /** A marginal error, or a relative gap between the bounds, that is only rounding. */
    public static final double ROUNDING = 1e-12;
    /** Where the optimum is 0, the gap is measured against this share of a typical cost. */
    private static final double NEGLIGIBLE_COST = 1e-12;

    private final Cost cost;
    private final double[][] weights;
    private final double mass;
    private final SolveSettings settings;
    private final Limits limits;
    private final CoarseToFine guesses;
    private String engineName = SIMPLEX;
    private long steps;
    private double passes;
    /** The potentials with f ⊕ g ≤ C that have the highest dual value so far. */
    private double[][] best;
    private double lowerBound = Double.NEGATIVE_INFINITY;

    private ExactSolver(Instance instance, SolveSettings settings) {
        cost = instance.cost();
        weights = instance.weights();
        mass = instance.mass();
        this.settings = settings;
        limits = new Limits(settings);
        steps = settings.stepsTaken();
        guesses = new CoarseToFine(settings.options().threads(), this::isStopped);
        best = Tuples.zeros(cost.shape());
    }

    /**
     * Solves as far as the settings allow.
     *
     * @param start potentials of the second marginal to start from, in the cost's units
     * @param device opens the engine that prices the entries, if that is not left to the CPU
     */
    public static ExactOutcome solve(Instance instance, Optional<double[]> start, SolveSettings settings,
            Optional<Function<Instance, Engine>> device) {
        ExactSolver solver = new ExactSolver(instance, settings);
        if (solver.isAgainstItself()) {
            return solver.identity();
        }
        try (Engine engine = device.map(opener -> opener.apply(new Instance(solver.cost, solver.weights)))
                .orElse(null)) {
            return solver.solve(start, new CostScan(solver.cost, settings.options().threads(),
                    engine == null ? null : engine::scan));
        } catch (Overdue cut) {
            return solver.withoutBasis(cut.reason());
        }
    }

    /** A plan that reads no more of the cost than its own entries, for a solve that stopped before its first list. */
    private ExactOutcome withoutBasis(Stop reason) {
        FlowUnits units = new FlowUnits(weights);
        NetworkSimplex unsent = new NetworkSimplex(units.side(0), units.side(1), best[0], best[1]);
        passes = guesses.visits() / cost.entries();
        return finish(reason, new BasicPlan(cost, weights, units, unsent).withUnsentMass(), size -> Double.NaN);
    }

    /** Takes a round, and returns false if a limit came before its end. The basis is whole in either case. */
    private boolean takes(ColumnGeneration rounds) {
        try {
            return rounds.round(this::isStopped);
        } catch (Overdue cut) {
            return false;
        }
    }

    /**
     * Solves on a line, in one step, for any number of marginals. If two are stopped first, they end as {@link #solve}
     * would. More have no cheaper way to a plan, so they take the step.
     */
    public static ExactOutcome sort(Instance instance, ConvexLine line, SolveSettings settings) {
        ExactSolver solver = new ExactSolver(instance, settings);
        solver.engineName = SORTING;
        boolean two = instance.marginals() == 2;
        return two && solver.isAgainstItself() ? solver.identity()
                : MonotonePlan.of(line, solver.weights, () -> two && solver.isStopped()).map(solver::sorted)
                        .orElseGet(() -> solve(instance, Optional.empty(), settings, Optional.empty()));
    }

    private ExactOutcome sorted(MonotonePlan plan) {
        steps++;
        passes = (Arrays.stream(cost.shape()).sum() - weights.length + 1) / cost.entries();
        best = plan.potentials();
        ExactOutcome found = finish(Stop.CONVERGED, plan.entries(), size -> MONGE_ROUNDING * size);
        if (settings.listener() != null) {
            settings.listener().accept(new ExactProgress(settings, steps, passes, 0, lowerBound, best));
        }
        return found;
    }

    /** Whether a measure is to be moved onto itself under a distance, as in a divergence. */
    private boolean isAgainstItself() {
        return Arrays.equals(weights[0], weights[1]) && cost.fromPoints().filter(pairs -> pairs.weight(0, 1) >= 0
                && !pairs.groundCost().isSingular() && pairs.pair(0, 0, 1, 0) == 0
                && Arrays.deepEquals(pairs.coordinates(0), pairs.coordinates(1))).isPresent();
    }

    private ExactOutcome identity() {
        int[] points = Tuples.range(weights[0].length);
        return finish(Stop.CONVERGED, new SparseEntries(new int[][] {points, points}, weights[0]), size -> 0);
    }

    private ExactOutcome solve(Optional<double[]> start, CostScan scan) {
        offer(start.map(g -> guesses.from(cost, g)).orElseGet(() -> guesses.guess(cost, weights)));
        if (limits.after(steps) instanceof Stopped limit) {
            return withoutBasis(limit.reason());
        }
        double mayStayUnmet = Math.max(ROUNDING, settings.options().tolerance()) * mass / 2;
        ColumnGeneration rounds = new ColumnGeneration(cost, weights, best, mayStayUnmet, scan);
        while (!rounds.isOptimal() && !isStopped() && takes(rounds)) {
            steps++;
            if (rounds.isOptimal() && settings.listener() == null) {
                break;
            }
            double[][] duals = rounds.simplex.potentials.rounded();
            Arrays.setAll(duals[0], i -> duals[0][i] + rounds.violations()[i]);
            offer(duals);
            if (settings.listener() != null) {
                settings.listener().accept(new ExactProgress(settings, steps, passes(rounds),
                        rounds.units.mass(rounds.simplex.unmet()) / mass, lowerBound, best));
            }
        }
        passes = passes(rounds);
        BasicPlan basic = new BasicPlan(cost, weights, rounds.units, rounds.simplex);
        if (!rounds.isOptimal()) {
            return finish(((Stopped) limits.after(steps)).reason(), basic.withUnsentMass(), size -> Double.NaN);
        }
        best = rounds.simplex.potentials.rounded();
        // The dual value is the plan's cost less Σ π·(C − f − g), which unlike Σ a·f + Σ b·g loses no digits.
        return finish(Stop.CONVERGED, basic.withLightPoints(best),
                size -> 2 * basic.gap() + Pricing.MOST_MISSED * rounds.simplex.tie() * mass);
    }

    private double passes(ColumnGeneration rounds) {
        return rounds.scans() + guesses.visits() / cost.entries();
    }

    private boolean isStopped() {
        return limits.after(steps) instanceof Stopped;
    }

    private void offer(double[][] duals) {
        double value = CoarseToFine.value(duals, weights);
        if (value > lowerBound || lowerBound == Double.NEGATIVE_INFINITY) {
            lowerBound = value;
            best = duals;
        }
    }

    /**
     * Measures a plan afresh.
     *
     * @param gapAtSize if the plan is optimal, its cost less the dual value, as a function of Σ π·|C|
     */
    private ExactOutcome finish(Stop stop, SparseEntries plan, DoubleUnaryOperator gapAtSize) {
        double[] terms = plan.costs(cost::at);
        double total = Arrays.stream(terms).sum();
        double size = Arrays.stream(terms).map(Math::abs).sum();
        double error = plan.error(weights) / mass;
        boolean feasible = error <= Math.max(ROUNDING, stop == Stop.CONVERGED ? settings.options().tolerance() : 0);
        Stop found = stop;
        if (stop == Stop.CONVERGED) {
            double gap = gapAtSize.applyAsDouble(size);
            lowerBound = total - gap - 2 * Math.ulp(size) * Math.signum(size);
            boolean tight = gap <= ROUNDING * size || gap <= ROUNDING * NEGLIGIBLE_COST * mass * CostScale.of(cost);
            found = feasible && tight && Double.isFinite(total) ? stop : Stop.STALLED;
        }
        return new ExactOutcome(new Outcome(found, error, total, steps, passes, best, plan.logRatios(weights),
                engineName), plan, lowerBound, feasible ? total : Double.POSITIVE_INFINITY);
    }
}
