package dev.greenkhorn.internal.cpu;

import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;

/**
 * How a slice of a tensor is cut into lines. With many marginals the last axis is too short to vectorise, so several
 * are fused into one line; the outer axes then count the lines.
 */
final class Layout {
    /** Axes are fused until a line is this long, and past {@link #LONG_ENOUGH} only while it stays under LONGEST. */
    private static final int WANTED = 200;
    private static final int LONG_ENOUGH = 48;
    private static final int LONGEST = 4096;

    /** The axis that the slices run along. */
    final int axis;
    /** The axes that count lines, slowest first. */
    final int[] outer;
    /** The fused axes, slowest first. */
    final int[] inner;
    /** For each fused axis, its index at each place of a line. */
    final int[][] innerIndex;
    /** The entries of a line, and the length of its padded array. */
    final int size;
    final int length;
    final int[] shape;

    /** Fuses axes from the end of {@code order}, which lists every axis but the slices' own. */
    Layout(int[] shape, int axis, int[] order) {
        this.shape = shape;
        this.axis = axis;
        int split = order.length - 1;
        long fused = shape[order[split]];
        while (split > 0 && fused < WANTED && (fused < LONG_ENOUGH || fused * shape[order[split - 1]] <= LONGEST)) {
            split--;
            fused *= shape[order[split]];
        }
        outer = Arrays.copyOf(order, split);
        inner = Arrays.copyOfRange(order, split, order.length);
        size = Math.toIntExact(fused);
        length = Lanes.padded(size);
        innerIndex = new int[inner.length][size];
        int[] innerShape = Arrays.stream(inner).map(l -> shape[l]).toArray();
        int[] index = new int[inner.length];
        for (int e = 0; e < size; e++) {
            for (int a = 0; a < inner.length; a++) {
                innerIndex[a][e] = index[a];
            }
            Tuples.next(index, innerShape);
        }
    }

    /** Moves to the next line, and returns the slowest of {@link #outer} that moved; -1 after the last line. */
    int next(int[] index) {
        int level = outer.length - 1;
        for (; level >= 0; level--) {
            index[outer[level]]++;
            if (index[outer[level]] < shape[outer[level]]) {
                break;
            }
            index[outer[level]] = 0;
        }
        return level;
    }
}
