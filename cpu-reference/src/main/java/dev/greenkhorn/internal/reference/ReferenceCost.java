package dev.greenkhorn.internal.reference;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.Formula;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import java.util.function.ToDoubleFunction;

/**
 * The oracle's own formulas for the cost, written apart from the ones that the other engines use, so that a slip in
 * either shows as a difference. The points themselves are shared: they have been embedded and centred already.
 */
final class ReferenceCost {
    private ReferenceCost() {}

    /** The entry of the cost at each tuple. */
    static ToDoubleFunction<int[]> of(Cost cost) {
        return cost.match(pairs -> index -> sumOverEdges(pairs, index), tensor -> tensor::at);
    }

    private static double sumOverEdges(PairCosts pairs, int[] index) {
        double total = 0;
        for (int k = 0; k < index.length; k++) {
            for (int l = k + 1; l < index.length; l++) {
                total += pairs.weight(k, l) == 0 ? 0 : edge(pairs, k, index[k], l, index[l]);
            }
        }
        return total;
    }

    private static double edge(PairCosts pairs, int k, int i, int l, int j) {
        GroundCost cost = pairs.groundCost();
        if (cost.formula() == Formula.GENERAL) {
            // Such a cost has no second formula anywhere, so its own test must hold it to known values.
            return pairs.pair(k, i, l, j);
        }
        double squares = 0;
        double absoluteValues = 0;
        double largest = 0;
        for (int d = 0; d < pairs.dimension(); d++) {
            double difference = pairs.coordinates(k)[d][i] - pairs.coordinates(l)[d][j];
            squares += difference * difference;
            absoluteValues += Math.abs(difference);
            largest = Math.max(largest, Math.abs(difference));
        }
        double base = switch (cost.base().formula()) {
            case SQUARED -> squares;
            case ROOT -> Math.sqrt(squares);
            case CITYBLOCK -> absoluteValues;
            case INVERSE_ROOT -> 1 / Math.sqrt(squares);
            case ARC -> Math.asin(Math.min(1, Math.sqrt(squares) / 2));
            case CHEBYSHEV -> largest;
            case MINKOWSKI -> norm(pairs.coordinates(k), i, pairs.coordinates(l), j, cost.base().order(), largest);
            case POWER, GENERAL -> throw new IllegalStateException("the base of a cost has a formula of its own");
        };
        return pairs.weight(k, l) * (cost.formula() == Formula.POWER ? Math.pow(base, cost.power()) : base);
    }

    /** The p-norm of a difference, from its coordinates in units of the largest. */
    private static double norm(double[][] x, int i, double[][] y, int j, double p, double largest) {
        double sum = 0;
        for (int d = 0; d < x.length && largest > 0; d++) {
            sum += Math.pow(Math.abs(x[d][i] - y[d][j]) / largest, p);
        }
        return largest * Math.pow(sum, 1 / p);
    }
}
