package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;

/** The entries of the tensor at some points of each axis. */
final class Box {
    private final int[][] indices;

    /** Keeps the indices, by axis. */
    Box(int[][] indices) {
        this.indices = indices;
    }

    static Box whole(int[] shape) {
        return new Box(Arrays.stream(shape).mapToObj(Tuples::range).toArray(int[][]::new));
    }

    /** This box, with {@code points[from…to)} on axis k. */
    Box with(int k, int[] points, int from, int to) {
        int[][] narrowed = indices.clone();
        narrowed[k] = Arrays.copyOfRange(points, from, to);
        return new Box(narrowed);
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
