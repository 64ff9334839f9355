package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.Decision.Topic;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.DecisionLog;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.SparseCost;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.sparse.CompressedRows;
import java.util.Arrays;

/**
 * How a device holds a cost, and so which kernel sums it. This is the one place where the device engine looks at the
 * kind of a cost, and supports or declines its formula.
 *
 * @param formula that of the cost before any power
 * @param powers how many powers one cost takes. A cost that takes any is always summed from tables.
 * @param dimension the coordinates of a point that the device holds; 0 for a tensor
 * @param room the reals that the tables of costs take
 * @param byBox whether the tables are too large to hold, so that they are made again for each box
 */
public record CostPlacement(Kernel kernel, int formula, int powers, int dimension, int room, boolean byBox) {
    /** Kernels index a buffer by int, and a runtime may put a header before it. */
    static final int MOST_ELEMENTS = Integer.MAX_VALUE - 64;
    /** The tables of one box: long enough to hide a launch, and small beside any memory. */
    private static final int BOX_ROOM = 1 << 22;
    /** Up to this many dimensions, a distance takes fewer instructions than a GPU runs while it reads one cost. */
    private static final int CHEAP_DIMENSIONS = 16;

    /** Refuses a cost that the device cannot take. */
    public static CostPlacement of(Instance instance, Real real, long bufferBytes) {
        long most = elements(real, bufferBytes) - BufferLayout.TABLES;
        return instance.cost().match(pairs -> ofPoints(pairs, most, instance.sharers()),
                tensor -> tables(Kernel.SUM_TENSOR, BufferLayout.SQUARED, 0, 0, tensor.entries(), most, 1),
                sparse -> ofSparse(sparse, most));
    }

    /** Whether a table is held only to save time, so that an instance with no share of the memory goes without. */
    boolean isTableByChoice() {
        return kernel == Kernel.SUM_TENSOR && dimension > 0 && powers == 0;
    }

    /** Records what the device holds of the cost. */
    void report(DecisionLog decisions, Real real) {
        String precision = real == Real.FLOAT ? "in single precision" : "in double precision";
        if (room == 0) {
            decisions.record(Topic.STORAGE, "nothing", "the device computes each cost from the points, " + precision);
        } else if (byBox) {
            decisions.record(Topic.STORAGE, "part of the cost", "the device has no room for all of it " + precision);
        } else {
            decisions.record(Topic.STORAGE, kernel == Kernel.SUM_PRODUCTS ? "pair kernels" : "cost",
                    "the device has room for " + room + " numbers " + precision + ", and reads them on each pass");
        }
    }

    /** The most reals in a buffer of this size. */
    public static long elements(Real real, long bufferBytes) {
        return Math.min(MOST_ELEMENTS, bufferBytes / real.bytes() - 64);
    }

    /** The reals that the tables of a box take. */
    double needs(int[] extents) {
        return kernel == Kernel.SUM_PRODUCTS ? edgeEntries(extents)
                : Arrays.stream(extents).asDoubleStream().reduce(1, (a, b) -> a * b);
    }

    /** Roughly the instructions that one cost takes to compute from its points. */
    public double instructions() {
        boolean hasRoot = formula == BufferLayout.ROOT || formula == BufferLayout.INVERSE_ROOT;
        return 3.0 * dimension + (formula == BufferLayout.ARC ? 150 : hasRoot ? 30 : 0) + 100.0 * powers;
    }

    /** Launches the kernel that computes the table which the command describes. */
    public void tabulate(LaunchQueue queue, int rows, int columns) {
        if (powers > 0) {
            queue.launchItems(Kernel.TABULATE_POWERS, rows * columns);
        } else {
            queue.launchItems(Kernel.TABULATE, SlotLayout.ceilDiv(rows, BufferLayout.TABLE_ROWS)
                    * SlotLayout.ceilDiv(columns, BufferLayout.TABLE_COLUMNS));
        }
    }

    private static CostPlacement ofPoints(PairCosts pairs, long most, int sharers) {
        GroundCost cost = pairs.groundCost();
        int formula = switch (cost.base().formula()) {
            case SQUARED -> BufferLayout.SQUARED;
            case CITYBLOCK -> BufferLayout.CITYBLOCK;
            case ROOT -> BufferLayout.ROOT;
            case INVERSE_ROOT -> BufferLayout.INVERSE_ROOT;
            case ARC -> BufferLayout.ARC;
            case CHEBYSHEV -> BufferLayout.CHEBYSHEV;
            case MINKOWSKI -> BufferLayout.MINKOWSKI;
            case POWER, GENERAL -> throw new DeviceUnavailableException(
                    "it has no kernel for the " + cost.name() + " cost; use the CPU");
        };
        int dimension = Math.max(3, pairs.dimension());
        int powers = (formula == BufferLayout.MINKOWSKI ? dimension + 1 : 0) + (cost.power() == 1 ? 0 : 1);
        int m = pairs.shape().length;
        if (m > 2) {
            return tables(Kernel.SUM_PRODUCTS, formula, powers, dimension, edgeEntries(pairs.shape()), most,
                    (long) m * m);
        }
        // Each precision may store its own table, and so may each of the engines that are open at once.
        long share = most / 2 / sharers;
        if (pairs.weight(0, 1) == 0) {
            // With no edge the costs do not count, but 0·∞ would.
            formula = BufferLayout.SQUARED;
        } else if (powers > 0) {
            return tables(Kernel.SUM_TENSOR, formula, powers, dimension, pairs.entries(),
                    Math.max(share, Math.min(most, BOX_ROOM)), 1);
        }
        boolean stored = dimension > CHEAP_DIMENSIONS && pairs.entries() <= share;
        return new CostPlacement(stored ? Kernel.SUM_TENSOR : Kernel.SUM_POINTS, formula, 0, dimension,
                stored ? (int) pairs.entries() : 0, false);
    }

    /** The command, which lists the entries' partners and the points, is no longer than this allows either. */
    private static CostPlacement ofSparse(SparseCost cost, long most) {
        if (CompressedRows.ints(cost) + 2L * Math.max(cost.shape()[0], cost.shape()[1]) > most) {
            throw new DeviceUnavailableException("its largest buffer cannot hold the " + cost.byPointsOf(0).size()
                    + " entries of this sparse cost, by row and by column; use the CPU");
        }
        return new CostPlacement(Kernel.SUM_SPARSE, BufferLayout.SQUARED, 0, 0,
                (int) Math.max(1, CompressedRows.reals(cost)), false);
    }

    private static CostPlacement tables(Kernel kernel, int formula, int powers, int dimension, double all, long most,
            long least) {
        if (most < least) {
            throw new DeviceUnavailableException("its largest buffer is too small for any of the cost; use the CPU");
        }
        boolean byBox = all > most;
        return new CostPlacement(kernel, formula, powers, dimension, (int) (byBox ? Math.min(most, BOX_ROOM) : all),
                byBox);
    }

    /** Each edge has a table for each of its directions, so that either end's points can be adjacent. */
    private static double edgeEntries(int[] extents) {
        double total = Arrays.stream(extents).asDoubleStream().sum();
        return total * total - Arrays.stream(extents).mapToDouble(size -> (double) size * size).sum();
    }
}
