package dev.greenkhorn.internal.solver.optimum;

import dev.greenkhorn.internal.engine.sparse.CheapestTuples;
import dev.greenkhorn.internal.engine.sparse.TupleScanner;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.factor.FactorCost;
import dev.greenkhorn.internal.solver.columns.Prices;
import dev.greenkhorn.internal.solver.columns.PricingOracle;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Prices by finding the cheapest tuple through every point. */
final class ScanOracle implements PricingOracle {
    private final Cost cost;
    private final TupleScanner scanner;
    private double largest = Double.NaN;

    ScanOracle(Cost cost, TupleScanner scanner) {
        this.cost = cost;
        this.scanner = scanner;
    }

    @Override
    public double cost(int[] tuple) {
        return cost.at(tuple);
    }

    @Override
    public double largestCost() {
        if (Double.isNaN(largest)) {
            largest = FactorCost.of(cost).map(ScanOracle::sumOfLargest).orElseGet(() -> largestAllowed(cost));
        }
        return largest;
    }

    private static double sumOfLargest(FactorCost sum) {
        return sum.factors().stream().mapToDouble(factor -> largestAllowed(factor.cost())).sum()
                + IntStream.range(0, sum.shape().length)
                        .mapToDouble(k -> Arrays.stream(sum.unary(k)).filter(Double::isFinite).max().orElse(0)).sum();
    }

    /** The largest finite entry, or 0 if there is none. */
    private static double largestAllowed(Cost table) {
        int last = table.shape().length - 1;
        CostLine line = new CostLine(table, last);
        int[] index = new int[last + 1];
        double most = Double.NEGATIVE_INFINITY;
        do {
            line.through(index);
            for (int e = 0; e < line.size(); e++) {
                most = line.cost(e) > most && line.cost(e) < Double.POSITIVE_INFINITY ? line.cost(e) : most;
            }
        } while (Tuples.next(index, table.shape(), last, -1));
        return Double.isFinite(most) ? most : 0;
    }

    @Override
    public Prices price(double[][] potentials) {
        CheapestTuples found = scanner.scan(potentials);
        return new Prices(found.reduced()[0],
                Arrays.stream(found.tuples()).flatMap(Arrays::stream).filter(tuple -> tuple.length > 0).toList());
    }
}
