package dev.greenkhorn.internal.solver.optimum;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.sparse.ConvexLine;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.factor.FactorCost;
import dev.greenkhorn.internal.geometry.factor.JunctionTree;
import dev.greenkhorn.internal.plan.Completion;
import dev.greenkhorn.internal.plan.QueryEngines;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.columns.ColumnSolver;
import dev.greenkhorn.internal.solver.exact.ExactOutcome;
import dev.greenkhorn.internal.solver.exact.ExactSolver;
import dev.greenkhorn.internal.solver.exact.MonotonePlan;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The one choice of a method at η = 0. It also finds where a point of no weight would go, in that method's way. */
public record ExactRoute(Instance instance, Way way) implements Completion {
    /** The methods. The first that applies is taken. */
    public enum Way {
        SORTING("sorting"),
        SIMPLEX("network simplex"),
        GLUING("network simplex on each edge"),
        COLUMNS("column generation");

        private final String words;

        Way(String words) {
            this.words = words;
        }

        @Override
        public String toString() {
            return words;
        }
    }

    /** Chooses. Sorting has no use for a device or for dummy points, so the caller may rule it out. */
    public static ExactRoute of(Instance instance, boolean maySort) {
        Cost cost = instance.cost();
        if (!IntStream.range(0, instance.marginals()).allMatch(instance::isFixed)) {
            return new ExactRoute(instance, Way.COLUMNS);
        } else if (maySort && ConvexLine.of(cost).isPresent()) {
            return new ExactRoute(instance, Way.SORTING);
        } else if (instance.marginals() == 2) {
            return new ExactRoute(instance, Way.SIMPLEX);
        }
        boolean tree = FactorCost.of(cost).map(FactorCost::tree).map(JunctionTree::width).orElse(2) <= 1;
        return new ExactRoute(instance, tree ? Way.GLUING : Way.COLUMNS);
    }

    /** Why this method was chosen. */
    public String reason() {
        return switch (way) {
            case SORTING -> "eta is 0, the points lie on a line, and the cost is convex";
            case SIMPLEX -> "eta is 0";
            case GLUING -> "eta is 0 and the graph is a tree, so the optimum glues those of its edges";
            case COLUMNS -> "eta is 0, and " + pricing().reason();
        };
    }

    /** The entries that one search of the whole cost visits, as far as that can be foreseen. */
    public double entries() {
        return switch (way) {
            case SORTING -> 0;
            case SIMPLEX -> instance.cost().entries();
            case GLUING -> factors().factors().stream().mapToDouble(edge -> edge.cost().entries()).sum();
            case COLUMNS -> pricing().entries();
        };
    }

    /**
     * Solves as far as the settings allow.
     *
     * @param start potentials to start from, in the cost's units
     * @param device opens the engine that scans a cost between two marginals, if that is not left to the CPU
     */
    public ExactOutcome solve(Optional<double[][]> start, SolveSettings settings,
            Optional<Function<Instance, Engine>> device) {
        int threads = settings.options().threads();
        return switch (way) {
            case SORTING -> ExactSolver.sort(instance, line(), settings);
            case SIMPLEX -> ExactSolver.solve(instance, start.map(both -> both[1]), settings, device);
            case GLUING -> new GluedTree(instance, factors(), settings).solve(start, device);
            case COLUMNS -> hasFreeMarginal() ? new FreeMarginals(instance, pricing(), threads).solve(start, settings)
                    : ColumnSolver.solve(instance.weights(), pricing().oracle(threads), start, List.of(), settings);
        };
    }

    @Override
    public int[][] cheapest(Cost cost, int k, double[][] potentials, QueryEngines engines) {
        if (instance.marginals() == 2) {
            EntryList best = ConvexLine.of(cost).map(line -> line.cheapest(k, potentials[1 - k]))
                    .orElseGet(() -> engines.scan(cost).cheapest(k, cost.shape()[k], potentials[1 - k]));
            return IntStream.range(0, best.rows()).mapToObj(i -> pair(best, k, i)).toArray(int[][]::new);
        }
        if (way == Way.SORTING) {
            return MonotonePlan.of(line(), instance.weights(), () -> false).orElseThrow()
                    .cheapest(cost.fromPoints().orElseThrow(), k);
        }
        return TuplePricing.of(cost, true).cheapest(k, potentials, engines.threads());
    }

    private static int[] pair(EntryList best, int k, int i) {
        if (best.starts()[i] == best.starts()[i + 1]) {
            return new int[0];
        }
        int partner = best.columns()[best.starts()[i]];
        return k == 0 ? new int[] {i, partner} : new int[] {partner, i};
    }

    private boolean hasFreeMarginal() {
        return IntStream.range(0, instance.marginals()).anyMatch(instance::isFree);
    }

    private TuplePricing pricing() {
        return TuplePricing.of(instance.cost(), !hasFreeMarginal());
    }

    private ConvexLine line() {
        return ConvexLine.of(instance.cost()).orElseThrow();
    }

    private FactorCost factors() {
        return FactorCost.of(instance.cost()).orElseThrow();
    }
}
