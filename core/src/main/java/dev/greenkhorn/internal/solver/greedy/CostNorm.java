package dev.greenkhorn.internal.solver.greedy;

import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.PointGrid;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.factor.CostFactor;
import dev.greenkhorn.internal.geometry.factor.FactorCost;
import dev.greenkhorn.internal.geometry.factor.MinSum;
import dev.greenkhorn.internal.geometry.factor.Searches;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import java.util.stream.IntStream;

/** The paper's ‖C‖∞. */
final class CostNorm {
    /** A cost that is summed without visiting its entries is not scanned if it has more than this. */
    private static final double MAX_PAIRS = 1e9;

    private CostNorm() {}

    /** +∞ if an entry is negative or infinite. For large grids it is the norm over the boxes that hold them. */
    static double of(Cost cost, int threads) {
        if (cost.sparse().isPresent() && cost.mayForbid()) {
            return Double.POSITIVE_INFINITY;
        }
        Optional<FactorCost> factors = Searches.byMessages(cost);
        if (factors.isPresent()) {
            double[] norm = {0};
            Searches.inParts(factors.get(), (part, points) -> norm[0] = Math.max(norm[0], byMessages(part)));
            return norm[0];
        }
        if (cost.entries() > MAX_PAIRS && PointGrid.ifWorthwhile(cost).isPresent()
                && cost.fromPoints().orElseThrow().weight(0, 1) >= 0) {
            return ofBoxes(cost.fromPoints().orElseThrow());
        }
        if (cost.shape().length == 2 && cost instanceof PairCosts pairs && !cost.mayForbid()) {
            return least(pairs, 1, threads) < 0 ? Double.POSITIVE_INFINITY : Math.abs(least(pairs, -1, threads));
        }
        double[] slices = new double[cost.shape()[0]];
        Shares.forEach(threads, slices.length, i -> slices[i] = ofSlice(cost, i));
        return Arrays.stream(slices).max().orElseThrow();
    }

    /** The least entry of sign·C between two clouds. */
    private static double least(PairCosts cost, int sign, int threads) {
        double weight = sign * cost.weight(0, 1);
        PairCosts signed = new PairCosts(new double[][][] {cost.coordinates(0), cost.coordinates(1)},
                new double[][] {{0, weight}, {weight, 0}}, cost.groundCost());
        return Arrays.stream(new CostScan(signed, threads).transform(0, cost.shape()[0], new double[cost.shape()[1]]))
                .min().orElseThrow();
    }

    /** As {@link #of}, but where a scan would be long, an upper bound from the norms of the factors. */
    static double orUpperBound(Cost cost, int threads) {
        if (Searches.entries(cost) <= MAX_PAIRS) {
            return of(cost, threads);
        }
        FactorCost sum = FactorCost.of(cost).orElseThrow();
        return sum.factors().stream().map(CostFactor::cost).mapToDouble(factor -> factor.squaredDistances()
                .map(CostNorm::ofBoxes).orElseGet(() -> of(factor, threads))).sum()
                + IntStream.range(0, cost.shape().length).mapToDouble(k -> ofLine(sum.unary(k))).sum();
    }

    /** The largest squared distance between the boxes of two clouds, times a weight that is not negative. */
    private static double ofBoxes(PairCosts edge) {
        double squares = IntStream.range(0, edge.dimension()).mapToDouble(d -> {
            DoubleSummaryStatistics from = Arrays.stream(edge.coordinates(0)[d]).summaryStatistics();
            DoubleSummaryStatistics to = Arrays.stream(edge.coordinates(1)[d]).summaryStatistics();
            return Math.pow(Math.max(from.getMax() - to.getMin(), to.getMax() - from.getMin()), 2);
        }).sum();
        return edge.weight(0, 1) < 0 ? Double.POSITIVE_INFINITY : edge.weight(0, 1) * squares;
    }

    private static double byMessages(FactorCost cost) {
        MinSum search = new MinSum(cost);
        return search.reducedBy(Tuples.zeros(cost.shape())).least() < 0 ? Double.POSITIVE_INFINITY : search.largest();
    }

    private static double ofLine(double[] line) {
        double largest = 0;
        for (double entry : line) {
            if (entry < 0) {
                return Double.POSITIVE_INFINITY;
            }
            largest = entry > largest ? entry : largest;
        }
        return largest;
    }

    private static double ofSlice(Cost cost, int point) {
        int[] shape = cost.shape();
        int last = shape.length - 1;
        int[] index = new int[shape.length];
        index[0] = point;
        double[] line = new double[shape[last]];
        double largest = 0;
        do {
            cost.line(index, last, line);
            largest = Math.max(largest, ofLine(line));
        } while (largest < Double.POSITIVE_INFINITY && Tuples.next(index, shape, 0, last));
        return largest;
    }
}
