package dev.greenkhorn.internal.gpu;

import static dev.greenkhorn.internal.gpu.SlotLayout.ceilDiv;

import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.sparse.CompressedRows;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Cuts work into launches and work-groups, so that no launch is long, and even a few rows fill a device. */
public final class LaunchPlanner {
    /**
     * How one launch of a sum kernel shares out its box.
     *
     * @param parts the parts of each row, of which {@code lanes} go to adjacent work-items
     * @param rowGroups the work-groups that cover the rows once
     */
    record Grid(int inner, int outerTuples, int parts, int lanes, int rowGroups, int groups) {}

    /**
     * The instructions of a launch for each compute unit. By their data sheets, that is about a quarter of a second on
     * a unit with two double lanes, and a second on an integrated GPU's small units. Watchdogs allow two or more.
     */
    public static final double DOUBLE_INSTRUCTIONS = 1e9;
    private static final double FLOAT_INSTRUCTIONS = 1e10;
    /** Work-groups for each compute unit, so that one that waits for memory leaves others to run. */
    private static final int GROUPS_A_UNIT = 16;
    /** One work-item of the fold kernel merges a row's parts, so they must be few. */
    private static final int MOST_PARTS = 256;
    /** Each part of a row scans the bounds of all tiles, which costs a tenth of an instruction an entry. */
    private static final int MOST_SKIPPING_PARTS = 8;
    /** Adjacent entries of a table that make a whole read. */
    private static final int TENSOR_LANES = 16;
    /** Kernels count tuples and pieces by int. */
    private static final double MOST_COLUMNS = 1 << 30;

    private final CostPlacement placement;
    private final Real real;
    private final int wantedGroups;
    private final double launchInstructions;
    private final double launchEntries;
    /** The most parts of all the rows of a launch. */
    private final int partRoom;

    /** With launches {@code launchScale} times as long as usual. */
    LaunchPlanner(int[] shape, CostPlacement placement, Real real, int units, double launchScale) {
        this.placement = placement;
        this.real = real;
        wantedGroups = GROUPS_A_UNIT * Math.max(1, units);
        launchInstructions = launchScale * instructions(real, units);
        // At worst, sumProducts reads every edge's table for every entry.
        double perEntry = 20 + (placement.kernel() == Kernel.SUM_POINTS ? placement.instructions() : 10 * shape.length);
        launchEntries = Math.max(BufferLayout.PADDING * BufferLayout.PADDING, launchInstructions / perEntry);
        int longest = Arrays.stream(shape).max().orElseThrow();
        long forLanes = placement.kernel() == Kernel.SUM_TENSOR || placement.kernel() == Kernel.SUM_SPARSE
                ? Math.min(1 << 22, (long) TENSOR_LANES * longest) : 0;
        long forSplits = Math.min((long) MOST_PARTS * longest,
                (long) wantedGroups * BufferLayout.MAX_GROUP * real.rows());
        partRoom = (int) Math.max(longest, Math.max(forLanes, forSplits));
    }

    /** The instructions of a launch of the usual length. */
    static double instructions(Real real, int units) {
        return Math.max(1, units) * (real == Real.FLOAT ? FLOAT_INSTRUCTIONS : DOUBLE_INSTRUCTIONS);
    }

    /** The most instructions of one launch. */
    double launchInstructions() {
        return launchInstructions;
    }

    /** What one launch over a sparse cost may take. */
    CompressedRows.Limits sparseLimits() {
        return new CompressedRows.Limits(launchInstructions, MOST_PARTS, partRoom);
    }

    int partialsSize() {
        return 3 * partRoom;
    }

    /**
     * Hands on the parts of a box in ascending order, each small enough for one launch.
     *
     * @param rowAxis an axis to cut before the others for as long as that leaves enough rows, or -1
     */
    void cut(Box box, int rowAxis, Consumer<Box> launch) {
        int[] extents = box.extents();
        if (box.entries() <= Math.min(launchEntries, MOST_COLUMNS * Arrays.stream(extents).min().orElseThrow())
                && (!placement.byBox() || placement.needs(extents) <= placement.room())) {
            launch.accept(box);
            return;
        }
        // A tensor is read fastest in whole lines. Otherwise a box with even sides moves least.
        boolean inLines = placement.byBox() && placement.kernel() == Kernel.SUM_TENSOR;
        int axis = 0;
        for (int k = 1; k < extents.length; k++) {
            axis = (inLines ? extents[axis] == 1 : extents[k] > extents[axis]) ? k : axis;
        }
        if (rowAxis >= 0 && extents[rowAxis] > 2 * wantedGroups * BufferLayout.MAX_GROUP / MOST_SKIPPING_PARTS) {
            axis = rowAxis;
        }
        // sumPoints reads whole blocks, and tiles are most compact where the points' k-d tree was cut.
        int length = extents[axis];
        int unit = length > BufferLayout.TILE ? BufferLayout.TILE
                : length > BufferLayout.PADDING ? BufferLayout.PADDING : 1;
        int half = ceilDiv(length / 2, unit) * unit;
        cut(box.narrowed(axis, 0, half), rowAxis, launch);
        cut(box.narrowed(axis, half, length - half), rowAxis, launch);
    }

    /**
     * Plans the sum of a box onto a target, in work-groups of {@code group} items.
     *
     * @param inner the inner axis, or -1 to choose it
     */
    Grid plan(Box box, int target, int inner, int group, boolean skips) {
        int[] extents = box.extents();
        int rows = extents[target];
        int last = extents.length - 1;
        boolean alongLines = placement.kernel() == Kernel.SUM_TENSOR && target != last && extents[last] >= TENSOR_LANES;
        int along = inner >= 0 ? inner : alongLines ? last : longestBut(extents, target);
        int tuples = (int) Math.round(box.entries() / rows / extents[along]);
        int mostParts = Math.min(skips ? MOST_SKIPPING_PARTS : MOST_PARTS, partRoom / rows);
        if (placement.kernel() == Kernel.SUM_POINTS) {
            int rowGroups = ceilDiv(rows, group * real.rows());
            int parts = splits(ceilDiv(extents[along], BufferLayout.TILE), rowGroups, mostParts);
            return new Grid(along, 1, parts, 1, rowGroups, rowGroups * parts);
        } else if (placement.kernel() == Kernel.SUM_TENSOR) {
            int lanes = Integer.highestOneBit(Math.min(mostParts,
                    alongLines ? Math.min(TENSOR_LANES, extents[along] / 4) : 1));
            int rowGroups = ceilDiv(rows * lanes, group);
            int splits = splits((long) tuples * ceilDiv(extents[along], lanes * BufferLayout.PIECE), rowGroups,
                    mostParts / lanes);
            return new Grid(along, tuples, splits * lanes, lanes, rowGroups, ceilDiv(rows * lanes * splits, group));
        }
        int lanes = Integer.highestOneBit(Math.min(Math.min(mostParts, BufferLayout.MAX_GROUP / BufferLayout.TUPLES),
                Math.max(1, Math.min(group / rows, ceilDiv(tuples, BufferLayout.TUPLES)))));
        int rowGroups = ceilDiv(rows, group / lanes);
        int splits = splits(ceilDiv(tuples, lanes * BufferLayout.TUPLES), rowGroups, mostParts / lanes);
        return new Grid(along, tuples, splits * lanes, lanes, rowGroups, rowGroups * splits);
    }

    /** Rows are split only while there are fewer work-groups than are wanted. */
    private int splits(long pieces, int rowGroups, int most) {
        return (int) Math.max(1, Math.min(Math.min(pieces, most), wantedGroups / rowGroups));
    }

    private static int longestBut(int[] extents, int target) {
        return IntStream.range(0, extents.length).filter(k -> k != target)
                .reduce((k, l) -> extents[l] > extents[k] ? l : k).orElseThrow();
    }
}
