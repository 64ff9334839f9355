package dev.greenkhorn.internal.geometry;

import org.jspecify.annotations.Nullable;

/**
 * Reads lines of a cost along one axis, for a scan whose time is linear in {@link Cost#entries}. A line of a sparse
 * cost has only the stored entries, and any other has an entry for each point. Not safe to share.
 */
public final class CostLine {
    private final Cost cost;
    private final int axis;
    private final @Nullable EntryList stored;
    private final double[] costs;
    private int start;
    private int size;

    /** For lines along which the point of this marginal varies. */
    public CostLine(Cost cost, int axis) {
        this.cost = cost;
        this.axis = axis;
        stored = cost.sparse().map(sparse -> sparse.byPointsOf(1 - axis)).orElse(null);
        costs = stored == null ? new double[cost.shape()[axis]] : stored.costs();
        size = stored == null ? costs.length : 0;
    }

    /** Moves to the line through a tuple, whose point on this axis is ignored. */
    public CostLine through(int[] index) {
        if (stored != null) {
            return of(index[1 - axis]);
        }
        Cutoff.check();
        cost.line(index, axis, costs);
        return this;
    }

    /** With two marginals, moves to the line of one point of the other marginal. */
    public CostLine of(int point) {
        if (stored == null) {
            Cutoff.check();
            cost.edgeLine(1 - axis, point, axis, costs);
        } else {
            start = stored.starts()[point];
            size = stored.starts()[point + 1] - start;
        }
        return this;
    }

    /** The number of entries in the line. */
    public int size() {
        return size;
    }

    /** The point of an entry. The points ascend. */
    public int point(int entry) {
        return stored == null ? entry : stored.columns()[start + entry];
    }

    /** The cost of an entry, which may be +∞. */
    public double cost(int entry) {
        return costs[start + entry];
    }

    /** The entry whose cost less its point's potential is least, or -1 if all are forbidden. */
    public int cheapest(double[] potentials) {
        int best = -1;
        double least = Double.POSITIVE_INFINITY;
        for (int e = 0; e < size; e++) {
            if (cost(e) - potentials[point(e)] < least) {
                least = cost(e) - potentials[point(e)];
                best = e;
            }
        }
        return best;
    }
}
