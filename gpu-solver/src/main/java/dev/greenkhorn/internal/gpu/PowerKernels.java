package dev.greenkhorn.internal.gpu;

import static dev.greenkhorn.internal.gpu.SlotLayout.ceilDiv;

import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import java.util.Arrays;

/** The buffers of the latent grid's kernels, and their launches: none is long, and even a few points fill a device. */
final class PowerKernels implements AutoCloseable {
    /** Work-groups for each compute unit. Their registers and local memory let it hold about half of these at once. */
    private static final int GROUPS_A_UNIT = 8;
    /** One work-item of addParts adds up a result's parts, so they must be few. */
    private static final int MOST_PARTS = 512;
    /** A part of the moments is written to memory and read again, which this many points repay. */
    private static final int LEAST_POINTS_A_PART = 32;
    /** The lanes of sumMoments share the few dozen points whose powers are in local memory. */
    private static final int MOST_LANES = 8;
    /** The points of a launch, which bounds the buffers. */
    private static final int MOST_POINTS = 1 << 18;
    /** For each point and node: the multiply-add, and at most as much again for loads and powers. */
    private static final int INSTRUCTIONS = 2;

    /** The most nodes of a box, with its tiles' padding. */
    final int room;
    private final int[] shape;
    private final Program program;
    private final LaunchQueue queue;
    private final int wantedGroups;
    private final double launchInstructions;

    /** With launches {@code launchScale} times as long as usual. */
    PowerKernels(Accelerator accelerator, int[] shape, int room, double launchScale) {
        this.shape = shape;
        this.room = room;
        int units = Math.max(1, accelerator.traits().units());
        wantedGroups = GROUPS_A_UNIT * units;
        launchInstructions = launchScale * units * LaunchPlanner.DOUBLE_INSTRUCTIONS;
        int results = Math.max(room, Math.min(MOST_POINTS, Arrays.stream(shape).max().orElseThrow()));
        int parts = wantedGroups * BufferLayout.MAX_GROUP * BufferLayout.TILE_LINES * BufferLayout.TILE_NODES;
        program = accelerator.load(new Variant(Real.DOUBLE, BufferLayout.SQUARED, false, false),
                new Sizes(BufferLayout.AXES + 3 * BufferLayout.AXIS_FIELDS, start(shape.length), results,
                        Math.max(results, parts), BufferLayout.RESULTS + results));
        try {
            queue = new LaunchQueue(program, 3, accelerator.traits().groupSize());
        } catch (RuntimeException | Error e) {
            program.close();
            throw e;
        }
    }

    void send(int k, double[][] ratios) {
        for (int d = 0; d < ratios.length; d++) {
            program.write(Buffer.STATE, start(k) + d * shape[k], ratios[d], shape[k]);
        }
    }

    /** The launches add to each other's moments on the device, so the host waits once. */
    void moments(int k, int from, int to, double[] weights, NodeTiles box, double[] moments) {
        int group = queue.groupSize(Kernel.SUM_MOMENTS);
        int lanes = Integer.highestOneBit(Math.max(1, Math.min(MOST_LANES, group / box.count())));
        int rowGroups = ceilDiv(box.count(), group / lanes);
        int most = launchPoints(box, to - from);
        for (int first = from; first < to; first += most) {
            int count = Math.min(most, to - first);
            int splits = splits(rowGroups, Math.min(MOST_PARTS, count / LEAST_POINTS_A_PART) / lanes);
            program.write(Buffer.COSTS, 0, Arrays.copyOfRange(weights, first, first + count), count);
            describe(k, first, count, box).set(BufferLayout.LANES, lanes).set(BufferLayout.PARTS, splits * lanes)
                    .set(BufferLayout.CONTINUES, first == from ? 0 : 1);
            launch(Kernel.SUM_MOMENTS, rowGroups, splits, box.paddedNodes());
        }
        box.readMoments(queue.report(BufferLayout.RESULTS + box.paddedNodes()), moments);
    }

    void evaluate(int k, int from, int to, double[] coefficients, NodeTiles box, double[] values) {
        double[] ordered = box.inHornersOrder(coefficients);
        program.write(Buffer.COSTS, 0, ordered, ordered.length);
        int most = launchPoints(box, to - from);
        for (int first = from; first < to; first += most) {
            int count = Math.min(most, to - first);
            int rowGroups = ceilDiv(count, queue.groupSize(Kernel.SUM_POLYNOMIAL) * BufferLayout.ITEM_POINTS);
            int splits = splits(rowGroups, box.planes());
            describe(k, first, count, box).set(BufferLayout.PARTS, splits).set(BufferLayout.CONTINUES, 0);
            launch(Kernel.SUM_POLYNOMIAL, rowGroups, splits, count);
            System.arraycopy(queue.report(BufferLayout.RESULTS + count), BufferLayout.RESULTS, values, first, count);
        }
    }

    TimedTraffic traffic() {
        return program.traffic();
    }

    @Override
    public void close() {
        program.close();
    }

    /** The points of each launch, if the launches are the fewest and about equal. */
    private int launchPoints(NodeTiles box, int points) {
        int most = (int) Math.max(1, Math.min(MOST_POINTS, launchInstructions / INSTRUCTIONS / box.paddedNodes()));
        return ceilDiv(points, ceilDiv(points, most));
    }

    /** Results are split into parts only while there are fewer work-groups than are wanted. */
    private int splits(int rowGroups, int most) {
        return Math.max(1, Math.min(most, wantedGroups / rowGroups));
    }

    private LaunchQueue describe(int k, int first, int count, NodeTiles box) {
        box.describe(queue);
        return queue.set(BufferLayout.RATIOS, start(k) + first).set(BufferLayout.SLOTS, shape[k])
                .set(BufferLayout.POINTS, count);
    }

    private void launch(Kernel kernel, int rowGroups, int splits, int results) {
        queue.set(BufferLayout.GROUP, queue.groupSize(kernel)).set(BufferLayout.ROW_GROUPS, rowGroups)
                .set(BufferLayout.RESULT_COUNT, results).launchGroups(kernel, rowGroups * splits);
        queue.launchItems(Kernel.ADD_PARTS, results);
    }

    /** Where the ratios of marginal k start in the state. */
    private int start(int k) {
        return 3 * Arrays.stream(shape, 0, k).sum();
    }
}
