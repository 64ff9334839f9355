package dev.greenkhorn.internal.solver.optimum;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.sparse.CheapestTuples;
import dev.greenkhorn.internal.engine.sparse.TupleScanner;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.plan.SparseEntries;
import dev.greenkhorn.internal.problem.InfeasibleException;
import dev.greenkhorn.internal.solver.Outcome;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.columns.ColumnSolver;
import dev.greenkhorn.internal.solver.columns.Prices;
import dev.greenkhorn.internal.solver.columns.PricingOracle;
import dev.greenkhorn.internal.solver.exact.ExactOutcome;
import dev.greenkhorn.internal.solver.exact.ExactProgress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A problem with free marginals, as one among its fixed marginals alone. A free marginal has no constraint, so a tuple
 * of the fixed ones takes the free points that make it cheapest.
 */
final class FreeMarginals implements PricingOracle {
    private final Instance instance;
    private final Cost cost;
    private final int[] fixed;
    private final TupleScanner scanner;
    private final ScanOracle whole;
    /** The cheapest whole tuple for each tuple of the fixed marginals that has been met; empty if it has none. */
    private final Map<List<Integer>, int[]> completed = new HashMap<>();

    FreeMarginals(Instance instance, TuplePricing pricing, int threads) {
        this.instance = instance;
        cost = instance.cost();
        fixed = IntStream.range(0, instance.marginals()).filter(instance::isFixed).toArray();
        scanner = pricing.scanner(threads);
        whole = new ScanOracle(cost, scanner);
    }

    /** Solves among the fixed marginals, and gives the outcome for all of them. */
    ExactOutcome solve(Optional<double[][]> start, SolveSettings settings) {
        ExactOutcome found = ColumnSolver.solve(ofFixed(instance.weights()), this, start.map(this::ofFixed), List.of(),
                ExactProgress.forPart(settings, settings.stepsTaken(), round -> new ExactProgress(settings,
                        round.iterations(), round.passes(), round.marginalError(), round.lowerBound(),
                        withZeros(round.duals()))));
        SparseEntries.Builder builder = new SparseEntries.Builder(instance.marginals());
        for (int e = 0; e < found.plan().masses().length; e++) {
            builder.add(complete(found.plan().tuple(e)), found.plan().masses()[e]);
        }
        SparseEntries plan = builder.build();
        Outcome part = found.outcome();
        return new ExactOutcome(new Outcome(part.stop(), part.error(), part.cost(), part.iterations(), part.passes(),
                withZeros(part.potentials()), plan.logRatios(instance.weights()), part.engine()), plan,
                found.lowerBound(), found.upperBound());
    }

    @Override
    public double cost(int[] tuple) {
        int[] best = complete(tuple);
        return best.length == 0 ? Double.POSITIVE_INFINITY : cost.at(best);
    }

    @Override
    public double largestCost() {
        return whole.largestCost();
    }

    @Override
    public Prices price(double[][] potentials) {
        CheapestTuples found = scanner.scan(withZeros(potentials));
        List<int[]> tuples = new ArrayList<>();
        for (int k : fixed) {
            for (int j = 0; j < cost.shape()[k]; j++) {
                int[] best = found.tuples()[k][j];
                if (best.length == 0) {
                    throw new InfeasibleException(k, j);
                }
                int[] part = Arrays.stream(fixed).map(l -> best[l]).toArray();
                completed.putIfAbsent(Arrays.stream(part).boxed().toList(), best);
                tuples.add(part);
            }
        }
        return new Prices(found.reduced()[fixed[0]], tuples);
    }

    private int[] complete(int[] part) {
        return completed.computeIfAbsent(Arrays.stream(part).boxed().toList(), unmet -> {
            int[][] kept = Arrays.stream(cost.shape()).mapToObj(Tuples::range).toArray(int[][]::new);
            for (int a = 0; a < fixed.length; a++) {
                kept[fixed[a]] = new int[] {part[a]};
            }
            Cost rest = cost.restrictedTo(kept);
            int[] best = TuplePricing.of(rest, false).cheapest(fixed[0], Tuples.zeros(rest.shape()), 1)[0];
            return IntStream.range(0, best.length).map(k -> kept[k][best[k]]).toArray();
        });
    }

    private double[][] ofFixed(double[][] all) {
        return Arrays.stream(fixed).mapToObj(k -> all[k]).toArray(double[][]::new);
    }

    private double[][] withZeros(double[][] potentials) {
        double[][] all = Tuples.zeros(cost.shape());
        for (int a = 0; a < fixed.length; a++) {
            all[fixed[a]] = potentials[a];
        }
        return all;
    }
}
