package dev.greenkhorn.internal.solver.optimum;

import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.Summation;
import dev.greenkhorn.internal.engine.sparse.CheapestTuples;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.engine.sparse.TupleScanner;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.factor.FactorCost;
import dev.greenkhorn.internal.geometry.factor.JunctionTree;
import dev.greenkhorn.internal.geometry.factor.MinSum;
import dev.greenkhorn.internal.solver.columns.CloudOracle;
import dev.greenkhorn.internal.solver.columns.PricingOracle;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * The quickest way to find a cost's tuples of least reduced cost.
 *
 * @param entries what one search visits; 0 if that cannot be foreseen
 */
record TuplePricing(Cost cost, Search search, double entries) {
    enum Search { SCAN, MIN_SUM, CENTRES }

    /** Min-sum visits each entry of a clique twice, in loops that are several times slower than a scan's. */
    private static final double MIN_SUM_PRICE = 8;
    /** A search over centres takes about as long as a scan of this many tuples for each point. */
    private static final double CENTRES_PRICE = 5e3;

    /** Chooses. A search over centres gives one bound for all points, so the caller may rule it out. */
    static TuplePricing of(Cost cost, boolean mayUseCentres) {
        double messages = FactorCost.of(cost).map(FactorCost::tree).filter(MinSum::fit)
                .map(JunctionTree::work).orElse(Double.POSITIVE_INFINITY);
        if (mayUseCentres && cost.entries() > CENTRES_PRICE * Arrays.stream(cost.shape()).sum()
                && CloudOracle.of(cost).isPresent()) {
            return new TuplePricing(cost, Search.CENTRES, 0);
        }
        return MIN_SUM_PRICE * messages < cost.entries() ? new TuplePricing(cost, Search.MIN_SUM, messages)
                : new TuplePricing(cost, Search.SCAN, cost.entries());
    }

    /** For the decisions. */
    String reason() {
        return switch (search) {
            case SCAN -> "each round scans " + Summation.count(entries) + " tuples";
            case MIN_SUM -> "each round passes min-sum messages over " + Summation.count(entries)
                    + " entries, on a junction tree of width " + FactorCost.of(cost).orElseThrow().tree().width();
            case CENTRES -> "the cost is of squared distances in few dimensions, so each round searches over the"
                    + " tuples' centres";
        };
    }

    PricingOracle oracle(int threads) {
        return search == Search.CENTRES ? CloudOracle.of(cost).orElseThrow() : new ScanOracle(cost, scanner(threads));
    }

    /** For each point of marginal k, its tuple of least reduced cost, or an empty array if all are forbidden. */
    int[][] cheapest(int k, double[][] potentials, int threads) {
        if (search != Search.CENTRES || of(withOnly(k, 0), true).search != Search.CENTRES) {
            return of(cost, false).scanner(threads).scan(potentials).tuples()[k];
        }
        int[][] tuples = new int[cost.shape()[k]][];
        double[][] others = potentials.clone();
        others[k] = new double[1];
        Shares.forEach(threads, tuples.length, j -> {
            PricingOracle oracle = CloudOracle.of(withOnly(k, j)).orElseThrow();
            tuples[j] = oracle.price(others).tuples().stream().min(Comparator.comparingDouble(tuple ->
                    oracle.cost(tuple) - IntStream.range(0, tuple.length).mapToDouble(l -> others[l][tuple[l]]).sum()))
                    .orElseThrow().clone();
            tuples[j][k] = j;
        });
        return tuples;
    }

    /** The cost with one point of marginal k. */
    private Cost withOnly(int k, int point) {
        return cost.restrictedTo(IntStream.range(0, cost.shape().length)
                .mapToObj(l -> l == k ? new int[] {point} : Tuples.range(cost.shape()[l])).toArray(int[][]::new));
    }

    /** Finds the cheapest tuple through every point. */
    TupleScanner scanner(int threads) {
        if (search != Search.MIN_SUM) {
            return CostScan.ofTuples(cost, threads);
        }
        MinSum messages = new MinSum(FactorCost.of(cost).orElseThrow());
        return potentials -> {
            MinSum.Minima minima = messages.reducedBy(potentials);
            CheapestTuples found = CheapestTuples.none(cost.shape());
            for (int k = 0; k < potentials.length; k++) {
                double[] least = minima.leastThrough(k);
                for (int j = 0; j < least.length; j++) {
                    if (least[j] < Double.POSITIVE_INFINITY) {
                        found.reduced()[k][j] = least[j];
                        found.tuples()[k][j] = minima.tupleThrough(k, j);
                    }
                }
            }
            return found;
        };
    }
}
