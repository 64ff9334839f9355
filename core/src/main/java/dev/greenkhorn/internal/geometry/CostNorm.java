package dev.greenkhorn.internal.geometry;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The paper's ‖C‖∞. */
public final class CostNorm {
    /** A cost that is summed without visiting its entries is not scanned if it has more than this. */
    private static final double MAX_PAIRS = 1e9;

    private CostNorm() {}

    /** +∞ if an entry is negative or infinite. For large grids it is the norm over the boxes that hold them. */
    public static double of(Cost cost) {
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
        return IntStream.range(0, cost.shape()[0]).parallel().mapToDouble(i -> ofSlice(cost, i)).max().orElseThrow();
    }

    /** As {@link #of} for squared distances, but an upper bound from the clouds' boxes where a scan would be long. */
    public static double orUpperBound(PairCosts cost) {
        return CostTree.scanEntries(cost) > MAX_PAIRS ? ofBoxes(cost) : of(cost);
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
