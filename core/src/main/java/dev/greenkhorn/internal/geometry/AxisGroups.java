package dev.greenkhorn.internal.geometry;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * The axes of a tensor's slice, in three groups. The left axes are flattened into one index, and so are the right.
 * Fixing an index on each outer axis leaves a matrix of left by right entries, called a <em>sheet</em>.
 *
 * @param narrowSide the length of a sheet's shorter side
 */
public record AxisGroups(int[] outer, int[] left, int[] right, long narrowSide) {
    /** Axes are fused while a sheet has at most this many entries, so that its kernel stays in cache. */
    private static final long SHEET_ENTRIES = 1 << 17;
    /** A narrower sheet needs nearly one exp for each entry, so matrix products would save nothing. */
    private static final int NARROWEST = 4;

    /** For the slices along one axis. */
    public static AxisGroups of(int[] shape, int axis) {
        int[] order = others(shape, axis);
        IntStream.Builder[] groups = {IntStream.builder(), IntStream.builder()};
        long[] sizes = {1, 1};
        int rest = order.length;
        while (rest > 0 && (rest > order.length - 2 || sizes[0] * sizes[1] * shape[order[rest - 1]] <= SHEET_ENTRIES)) {
            rest--;
            int side = rest == order.length - 2 || sizes[1] < sizes[0] ? 1 : 0;
            groups[side].add(order[rest]);
            sizes[side] *= shape[order[rest]];
        }
        return new AxisGroups(Arrays.copyOf(order, rest), groups[0].build().toArray(), groups[1].build().toArray(),
                Math.min(sizes[0], sizes[1]));
    }

    /** Every axis but one, from the shortest to the longest. */
    public static int[] others(int[] shape, int axis) {
        return IntStream.range(0, shape.length).filter(l -> l != axis).boxed()
                .sorted(Comparator.comparingInt(l -> shape[l])).mapToInt(l -> l).toArray();
    }

    /** Whether a sheet is wide enough to be summed faster by matrix products. */
    public boolean suitProducts() {
        return narrowSide >= NARROWEST;
    }
}
