package dev.greenkhorn.internal.reference;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.Formula;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The oracle's own formulas for the cost, written apart from the ones that the other engines use, so that a slip in
 * either shows as a difference. The points themselves are shared: they have been embedded and centred already.
 */
final class ReferenceCost {
    private ReferenceCost() {}

    /** The entry of the cost at each tuple. */
    static ToDoubleFunction<int[]> of(Cost cost) {
        return cost.match(pairs -> index -> sumOverEdges(pairs, index), tensor -> tensor::at, sparse -> sparse::at);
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

    /** The gradient in point i of marginal k of its edge's cost to point j of l, which is 0 at a kink. */
    static double[] slope(PairCosts pairs, int k, int i, int l, int j) {
        GroundCost cost = pairs.groundCost();
        double[] slope = new double[pairs.dimension()];
        if (cost.formula() == Formula.GENERAL) {
            cost.addSlope(pairs.coordinates(k), i, pairs.coordinates(l), j, pairs.weight(k, l), slope);
            return slope;
        }
        double[] gaps = IntStream.range(0, slope.length)
                .mapToDouble(d -> pairs.coordinates(k)[d][i] - pairs.coordinates(l)[d][j]).toArray();
        double length = Math.sqrt(Arrays.stream(gaps).map(gap -> gap * gap).sum());
        double largest = Arrays.stream(gaps).map(Math::abs).max().orElseThrow();
        long ties = Arrays.stream(gaps).filter(gap -> Math.abs(gap) == largest).count();
        double p = cost.base().order();
        double norm = norm(pairs.coordinates(k), i, pairs.coordinates(l), j, p, largest);
        // The slope of w·bᵠ is q·w·b^(q − 1) times that of b.
        double base = Math.pow(edge(pairs, k, i, l, j) / pairs.weight(k, l), 1 / cost.power());
        double outer = pairs.weight(k, l) * cost.power() * Math.pow(base, cost.power() - 1);
        for (int d = 0; d < slope.length; d++) {
            double gap = gaps[d];
            double value = outer * switch (cost.base().formula()) {
                case SQUARED -> 2 * gap;
                case ROOT -> gap / length;
                case CITYBLOCK -> Math.signum(gap);
                case INVERSE_ROOT -> -gap / Math.pow(length, 3);
                case ARC -> gap / length / Math.sqrt(4 - length * length);
                case CHEBYSHEV -> Math.abs(gap) == largest ? Math.signum(gap) / ties : 0;
                case MINKOWSKI -> Math.signum(gap) * Math.pow(Math.abs(gap) / norm, p - 1);
                case POWER, GENERAL -> throw new IllegalStateException("the base of a cost has a formula of its own");
            };
            slope[d] = Double.isFinite(value) ? value : 0;
        }
        return slope;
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
