package dev.greenkhorn.internal.geometry;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The paper's ‖C‖∞. */
public final class CostNorm {
    /** Grids with more pairs than this are not scanned. */
    private static final double MAX_PAIRS = 1e9;

    private CostNorm() {}

    /** +∞ if an entry is negative or infinite. For large grids it is the norm over all their cells, empty ones too. */
    public static double of(Cost cost) {
        Optional<CostTree> tree = CostTree.ifWorthwhile(cost);
        if (tree.isPresent()) {
            return tree.get().largest(-1) > 0 ? Double.POSITIVE_INFINITY : tree.get().largest(1);
        }
        Optional<List<PointGrid>> grids = cost.entries() > MAX_PAIRS ? PointGrid.ifWorthwhile(cost) : Optional.empty();
        double weight = cost.fromPoints().map(pairs -> pairs.weight(0, 1)).orElse(1.0);
        if (grids.isPresent() && weight >= 0) {
            double[][] from = grids.get().get(0).axes();
            double[][] to = grids.get().get(1).axes();
            return weight * IntStream.range(0, from.length).mapToDouble(d -> Math.pow(
                    Math.max(from[d][from[d].length - 1] - to[d][0], to[d][to[d].length - 1] - from[d][0]), 2)).sum();
        }
        return IntStream.range(0, cost.shape()[0]).parallel().mapToDouble(i -> ofSlice(cost, i)).max().orElseThrow();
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
