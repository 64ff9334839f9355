package dev.greenkhorn.internal.spark;

import java.io.Serializable;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Some sums over the plan's slices at the points of one marginal.
 *
 * @param batch the points, or null for all of them
 * @param damping that of {@link Work#BALANCE}
 */
record Pass(Work work, int marginal, @Nullable Batch batch, double damping) implements Serializable {
    /** What to do with the slices. */
    enum Work {
        /** Sum their own marginal. */
        OWN,
        /** Sum every marginal. */
        ALL,
        /** Project them first, with the damping. The cost must be cut along their marginal. */
        BALANCE,
        /** Sum every marginal and the cost, in double precision. */
        EVALUATE
    }

    /**
     * Some points of a marginal.
     *
     * @param points in ascending order
     * @param potentials those of the points, which stand in for the solve's
     */
    record Batch(int[] points, double[] potentials) implements Serializable {}

    /** Whether the log-ratios of marginal l are wanted. */
    boolean sums(int l) {
        return work != Work.OWN || l == marginal;
    }

    /** The number of points of marginal l that take part. */
    int size(int[] shape, int l) {
        return l == marginal && batch != null ? batch.points().length : shape[l];
    }

    /** The point of marginal l at a position among those that take part. */
    int point(int l, int position) {
        return l == marginal && batch != null ? batch.points()[position] : position;
    }

    /** The number of log-ratios that every block adds to, when the cost is cut along an axis. */
    int sharedLength(int[] shape, int axis) {
        return IntStream.range(0, shape.length).filter(l -> l != axis && sums(l)).map(l -> size(shape, l)).sum();
    }
}
