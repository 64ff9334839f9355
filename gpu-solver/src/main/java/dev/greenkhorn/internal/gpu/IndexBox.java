package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;

/** The entries of the tensor at some points of each axis. */
final class IndexBox {
    private final int[][] indices;

    /** Keeps the indices, by axis. */
    IndexBox(int[][] indices) {
        this.indices = indices;
    }

    static IndexBox whole(int[] shape) {
        return new IndexBox(Arrays.stream(shape).mapToObj(Tuples::range).toArray(int[][]::new));
    }

    /** This box, with {@code points[from…to)} on axis k. */
    IndexBox with(int k, int[] points, int from, int to) {
        int[][] narrowed = indices.clone();
        narrowed[k] = Arrays.copyOfRange(points, from, to);
        return new IndexBox(narrowed);
    }

    /** Callers must not change the array. */
    int[] indices(int k) {
        return indices[k];
    }

    int extent(int k) {
        return indices[k].length;
    }

    int[] extents() {
        return Arrays.stream(indices).mapToInt(axis -> axis.length).toArray();
    }

    double entries() {
        double entries = 1;
        for (int[] axis : indices) {
            entries *= axis.length;
        }
        return entries;
    }
}
