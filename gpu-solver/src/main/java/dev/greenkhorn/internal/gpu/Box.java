package dev.greenkhorn.internal.gpu;

import java.util.stream.IntStream;

/**
 * The entries of the tensor at a range of each axis. On one axis the range may run over a list of points, the batch.
 *
 * @param listed the axis of the batch, or -1
 * @param batch the batch's indices; unused without one
 */
record Box(int[] from, int[] extents, int listed, int[] batch) {
    static Box whole(int[] shape) {
        return new Box(new int[shape.length], shape, -1, new int[0]);
    }

    /** The slices at the first {@code count} points of a batch of marginal k. */
    static Box ofBatch(int[] shape, int k, int[] batch, int count) {
        int[] extents = shape.clone();
        extents[k] = count;
        return new Box(new int[shape.length], extents, k, batch);
    }

    /** This box, with only {@code count} of its points on axis k, from its point {@code first}. */
    Box narrowed(int k, int first, int count) {
        Box part = new Box(from.clone(), extents.clone(), listed, batch);
        part.from[k] += first;
        part.extents[k] = count;
        return part;
    }

    /** The index in marginal k of the i-th point that the box has on that axis. */
    int index(int k, int i) {
        return k == listed ? batch[from[k] + i] : from[k] + i;
    }

    double entries() {
        double entries = 1;
        for (int extent : extents) {
            entries *= extent;
        }
        return entries;
    }

    /** Whether the rows of a target have columns before this box. */
    boolean continues(int target) {
        return IntStream.range(0, from.length).anyMatch(k -> k != target && from[k] > 0);
    }

    /** Whether this part of a box holds the last columns of its rows. */
    boolean completes(Box whole, int target) {
        return IntStream.range(0, from.length).allMatch(k -> k == target || from[k] + extents[k] == whole.extents[k]);
    }
}
