package dev.greenkhorn.internal.solver.optimum;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.factor.CostFactor;
import dev.greenkhorn.internal.geometry.factor.FactorCost;
import dev.greenkhorn.internal.geometry.factor.JunctionTree;
import dev.greenkhorn.internal.plan.SparseEntries;
import dev.greenkhorn.internal.problem.InfeasibleException;
import dev.greenkhorn.internal.solver.Outcome;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.exact.ExactOutcome;
import dev.greenkhorn.internal.solver.exact.ExactProgress;
import dev.greenkhorn.internal.solver.exact.ExactSolver;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The optimum on a tree of fixed marginals. Any plans of its edges can be glued into one plan, so each edge is solved
 * alone. The potentials, and so the bounds, are the sums of the edges'. A step is a round of one edge.
 */
final class GluedTree {
    private final Instance instance;
    private final FactorCost cost;
    private final JunctionTree tree;
    private final SolveSettings settings;
    private final double entries;
    private final double[][] potentials;
    /** By marginal, the plan between its parent and itself. Without an edge, the parent's point is 0 throughout. */
    private final SparseEntries[] plans;
    private Stop stop = Stop.CONVERGED;
    private boolean feasible = true;
    private double lowerBound;
    private long steps;
    private double passes;

    GluedTree(Instance instance, FactorCost cost, SolveSettings settings) {
        this.instance = instance;
        this.cost = cost;
        this.settings = settings;
        tree = cost.tree();
        entries = cost.factors().stream().mapToDouble(edge -> edge.cost().entries()).sum();
        potentials = Tuples.zeros(cost.shape());
        plans = new SparseEntries[potentials.length];
        steps = settings.stepsTaken();
    }

    /** As {@link ExactRoute#solve}. */
    ExactOutcome solve(Optional<double[][]> start, Optional<Function<Instance, Engine>> device) {
        IntStream.range(0, potentials.length).forEach(this::addUnary);
        int edgesLeft = cost.factors().size();
        for (int at = potentials.length - 1; at >= 0; at--) {
            int k = tree.order()[at];
            int size = potentials[k].length;
            if (tree.factors(k).length == 0) {
                plans[k] = new SparseEntries(new int[][] {new int[size], Tuples.range(size)}, instance.weights(k));
            } else {
                // The edges below k are solved, so what is left of its potentials belongs to this one.
                solveEdge(k, start.map(all -> IntStream.range(0, size).mapToDouble(j -> all[k][j] - potentials[k][j])
                        .toArray()), device, --edgesLeft == 0);
            }
        }
        SparseEntries plan = glued();
        double total = Arrays.stream(plan.costs(cost::at)).sum();
        double upperBound = feasible ? total : Double.POSITIVE_INFINITY;
        double error = plan.error(instance.weights()) / instance.mass();
        // Each edge may fall short of its marginals within the tolerance, and the shortfalls add up.
        boolean falls = stop == Stop.CONVERGED
                && error > Math.max(ExactSolver.ROUNDING, settings.options().tolerance());
        return new ExactOutcome(new Outcome(falls ? Stop.STALLED : stop, error, total, steps, passes, potentials,
                plan.logRatios(instance.weights()), "cpu (network simplex on each edge)"), plan,
                Math.min(lowerBound, upperBound), falls ? Double.POSITIVE_INFINITY : upperBound);
    }

    private void addUnary(int k) {
        for (int j = 0; j < potentials[k].length; j++) {
            potentials[k][j] = cost.unary(k)[j];
            if (Double.isInfinite(potentials[k][j])) {
                throw new InfeasibleException(k, j);
            }
            lowerBound += instance.weights(k)[j] * potentials[k][j];
        }
    }

    /** Solves the edge from marginal k to its parent, from potentials of k. */
    private void solveEdge(int k, Optional<double[]> start, Optional<Function<Instance, Engine>> device, boolean last) {
        CostFactor edge = cost.factors().get(tree.factors(k)[0]);
        int own = edge.axisOf(k);
        Instance pair = new Instance(edge.cost(),
                Arrays.stream(edge.scope()).mapToObj(instance::weights).toArray(double[][]::new));
        double share = edge.cost().entries() / entries;
        Optional<double[][]> guess = start.map(given -> own == 1 ? new double[][] {{}, given} : new double[][] {given,
            new CostScan(edge.cost(), settings.options().threads()).transform(1, edge.cost().shape()[1], given)});
        // Until the last edge no whole tuple has mass, and no bound is known.
        ExactOutcome found = ExactRoute.of(pair, device.isEmpty()).solve(guess, ExactProgress.forPart(settings, steps,
                round -> new ExactProgress(settings, round.iterations(), passes + share * round.passes(),
                        last ? round.marginalError() : 1,
                        last ? lowerBound + round.lowerBound() : Double.NEGATIVE_INFINITY, plus(edge, round.duals()))),
                device);
        Tuples.copy(plus(edge, found.outcome().potentials()), potentials);
        int[][] points = found.plan().points();
        plans[k] = new SparseEntries(new int[][] {points[1 - own], points[own]}, found.plan().masses());
        stop = found.outcome().stop() == Stop.CONVERGED ? stop : found.outcome().stop();
        feasible &= found.upperBound() < Double.POSITIVE_INFINITY;
        lowerBound += found.lowerBound();
        steps = found.outcome().iterations();
        passes += share * found.outcome().passes();
    }

    /** The potentials so far, with an edge's added. */
    private double[][] plus(CostFactor edge, double[][] duals) {
        double[][] sums = Tuples.copy(potentials);
        for (int axis = 0; axis < 2; axis++) {
            for (int j = 0; j < duals[axis].length; j++) {
                sums[edge.scope()[axis]][j] += duals[axis][j];
            }
        }
        return sums;
    }

    private SparseEntries glued() {
        int[] order = tree.order();
        int[][] points = new int[order.length][];
        double[] masses = {instance.mass()};
        for (int at = 0; at < order.length; at++) {
            int k = order[at];
            int[] shared = tree.factors(k).length == 0 ? new int[masses.length] : points[tree.parent(k)];
            SparseEntries matches = Gluing.match(new SparseEntries(new int[][] {shared}, masses), plans[k]);
            for (int before = 0; before < at; before++) {
                points[order[before]] = pick(points[order[before]], matches.points()[0]);
            }
            points[k] = pick(plans[k].points()[1], matches.points()[1]);
            masses = matches.masses();
        }
        return new SparseEntries(points, masses);
    }

    private static int[] pick(int[] values, int[] places) {
        return Arrays.stream(places).map(place -> values[place]).toArray();
    }
}
