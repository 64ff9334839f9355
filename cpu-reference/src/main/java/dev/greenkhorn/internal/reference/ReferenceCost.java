package dev.greenkhorn.internal.reference;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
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
        double squares = 0;
        double absoluteValues = 0;
        for (int d = 0; d < pairs.dimension(); d++) {
            double difference = pairs.coordinates(k)[d][i] - pairs.coordinates(l)[d][j];
            squares += difference * difference;
            absoluteValues += Math.abs(difference);
        }
        double weight = pairs.weight(k, l);
        return switch (pairs.groundCost().formula()) {
            case SQUARED -> weight * squares;
            case ROOT -> weight * Math.sqrt(squares);
            case CITYBLOCK -> weight * absoluteValues;
            case INVERSE_ROOT -> weight / Math.sqrt(squares);
            case ARC -> weight * Math.asin(Math.min(1, Math.sqrt(squares) / 2));
            // Such a cost has no second formula anywhere, so its own test must hold it to known values.
            case GENERAL -> pairs.pair(k, i, l, j);
        };
    }
}
