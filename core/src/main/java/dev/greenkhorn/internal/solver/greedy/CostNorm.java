package dev.greenkhorn.internal.solver.greedy;

import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostTree;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.PointGrid;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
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
        Optional<CostTree> tree = CostTree.ifWorthwhile(cost);
        if (tree.isPresent()) {
            return tree.get().largest(-1) > 0 ? Double.POSITIVE_INFINITY : tree.get().largest(1);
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

    /** As {@link #of} for squared distances, but an upper bound from the clouds' boxes where a scan would be long. */
    static double orUpperBound(PairCosts cost, int threads) {
        return CostTree.scanEntries(cost) > MAX_PAIRS ? ofBoxes(cost) : of(cost, threads);
    }

    /** The sum over the edges of the largest cost between their boxes, or +∞ if an edge's weight is negative. */
    private static double ofBoxes(PairCosts cost) {
        List<List<DoubleSummaryStatistics>> boxes = IntStream.range(0, cost.shape().length).mapToObj(k -> Arrays
                .stream(cost.coordinates(k)).map(axis -> Arrays.stream(axis).summaryStatistics()).toList()).toList();
        double norm = 0;
        for (int k = 0; k < boxes.size(); k++) {
            for (int l = 0; l < k; l++) {
                List<DoubleSummaryStatistics> from = boxes.get(k);
                List<DoubleSummaryStatistics> to = boxes.get(l);
                double squares = IntStream.range(0, from.size()).mapToDouble(d -> Math.pow(Math.max(
                        from.get(d).getMax() - to.get(d).getMin(), to.get(d).getMax() - from.get(d).getMin()), 2))
                        .sum();
                norm += cost.weight(k, l) < 0 ? Double.POSITIVE_INFINITY : cost.weight(k, l) * squares;
            }
        }
        return norm;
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
            for (double entry : line) {
                if (entry < 0) {
                    return Double.POSITIVE_INFINITY;
                }
                largest = entry > largest ? entry : largest;
            }
        } while (Tuples.next(index, shape, 0, last));
        return largest;
    }
}
