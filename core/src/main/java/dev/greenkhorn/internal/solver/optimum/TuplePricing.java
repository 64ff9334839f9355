package dev.greenkhorn.internal.solver.optimum;

import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.Summation;
import dev.greenkhorn.internal.engine.sparse.CheapestTuples;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.engine.sparse.TupleScanner;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.factor.FactorCost;
import dev.greenkhorn.internal.geometry.factor.MinSum;
import dev.greenkhorn.internal.geometry.factor.Searches;
import dev.greenkhorn.internal.solver.columns.CloudOracle;
import dev.greenkhorn.internal.solver.columns.PricingOracle;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The quickest way to find a cost's tuples of least reduced cost.
 *
 * @param entries what one search visits; 0 if that cannot be foreseen
 */
record TuplePricing(Cost cost, Search search, double entries) {
    enum Search { SCAN, MIN_SUM, CENTRES }

    /** A search over centres takes about as long as a scan of this many tuples for each point. */
    private static final double CENTRES_PRICE = 5e3;

    /** Chooses. A search over centres has no {@link #scanner}, so the caller may rule it out. */
    static TuplePricing of(Cost cost, boolean mayUseCentres) {
        if (mayUseCentres && cost.entries() > CENTRES_PRICE * Arrays.stream(cost.shape()).sum()
                && CloudOracle.of(cost).isPresent()) {
            return new TuplePricing(cost, Search.CENTRES, 0);
        }
        return new TuplePricing(cost, Searches.byMessages(cost).isPresent() ? Search.MIN_SUM : Search.SCAN,
                Searches.entries(cost));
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
            return new CostScan(cost, threads).ofTuples();
        }
        FactorCost sum = FactorCost.of(cost).orElseThrow();
        // As a rule the cost is its own only part, whose tables then serve every scan.
        Optional<MinSum> whole = MinSum.fit(sum.tree()) ? Optional.of(new MinSum(sum)) : Optional.empty();
        return potentials -> {
            CheapestTuples found = CheapestTuples.none(cost.shape());
            Searches.inParts(sum,
                    (part, points) -> offerAll(whole.orElseGet(() -> new MinSum(part)), points, potentials, found));
            return found;
        };
    }

    /** Offers the cheapest tuples of the part of a cost that has these points. */
    private static void offerAll(MinSum part, int[][] points, double[][] potentials, CheapestTuples found) {
        MinSum.Minima minima = part.reducedBy(IntStream.range(0, points.length)
                .mapToObj(k -> Arrays.stream(points[k]).mapToDouble(j -> potentials[k][j]).toArray())
                .toArray(double[][]::new));
        for (int k = 0; k < points.length; k++) {
            double[] least = minima.leastThrough(k);
            for (int j = 0; j < least.length; j++) {
                if (least[j] < found.reduced()[k][points[k][j]]) {
                    int[] tuple = minima.tupleThrough(k, j);
                    Arrays.setAll(tuple, l -> points[l][tuple[l]]);
                    found.offer(tuple, least[j]);
                }
            }
        }
    }
}
