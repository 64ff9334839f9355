package dev.greenkhorn.internal.cpu.tensor;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Splits the axes of a slice into three groups. The left axes are flattened into one index, and so are the right.
 * Fixing an index on each remaining axis leaves a matrix of left by right entries, called a <em>sheet</em>. The two
 * layouts differ only in their flattened axes.
 */
public record AxisSplit(LineLayout left, LineLayout right) {
    /** Axes are fused while a sheet has at most this many entries, so that its kernel stays in cache. */
    private static final long SHEET_ENTRIES = 1 << 17;
    /** A narrower sheet needs nearly one exp for each entry, so matrix products would save nothing. */
    private static final int NARROWEST = 4;

    public static AxisSplit of(int[] shape, int axis) {
        int[] order = LineLayout.others(shape, axis);
        IntStream.Builder[] groups = {IntStream.builder(), IntStream.builder()};
        long[] sizes = {1, 1};
        int rest = order.length;
        while (rest > 0 && (rest > order.length - 2 || sizes[0] * sizes[1] * shape[order[rest - 1]] <= SHEET_ENTRIES)) {
            rest--;
            int side = rest == order.length - 2 || sizes[1] < sizes[0] ? 1 : 0;
            groups[side].add(order[rest]);
            sizes[side] *= shape[order[rest]];
        }
        int[] outer = Arrays.copyOf(order, rest);
        return new AxisSplit(new LineLayout(shape, axis, outer, groups[0].build().toArray()),
                new LineLayout(shape, axis, outer, groups[1].build().toArray()));
    }

    /** The number of sheets in one slice. */
    double sheets() {
        return Arrays.stream(left.outer).mapToDouble(l -> left.shape[l]).reduce(1, (a, b) -> a * b);
    }

    public boolean isWorthwhile() {
        return Math.min(left.size, right.size) >= NARROWEST;
    }

    /** The size of the three matrices that {@link KernelFactors} may store. */
    public double bytes() {
        return 3.0 * Double.BYTES * left.length * right.length;
    }
}
