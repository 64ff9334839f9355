package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import dev.greenkhorn.internal.gpu.Accelerator.Variant;
import dev.greenkhorn.internal.gpu.LaunchPlanner.Grid;
import java.nio.ByteBuffer;

/** Sums boxes of the tensor on a device, in one precision. The runs' sums are merged here, in double. */
final class DeviceSums implements AutoCloseable {
    /** A level further than this from its marginal's mean has fewer than two good decimals as a float. */
    private static final double SINGLE_REACH = 3e4;
    /** Receipts stay exact as floats. */
    private static final int STAMPS = 1 << 18;

    private final int marginals;
    private final boolean single;
    private final DeviceCostBuffer residence;
    private final LaunchPlanner planner;
    private final Variant variant;
    private final Sizes sizes;
    private final Program program;
    private final int groupSize;
    private final Traffic traffic;
    /** The level of −∞. A tenth of its size is the largest C/η that is not forbidden. */
    private final double empty;
    /** By marginal, what is taken out of the levels so that a float holds the rest well. */
    private final double[] shifts;
    private int stamp;

    /** A launch does at most {@code operations} for each compute unit. */
    DeviceSums(Accelerator accelerator, Cost cost, boolean single, double operations, Traffic traffic) {
        this.single = single;
        this.traffic = traffic;
        Traits traits = accelerator.traits();
        marginals = cost.shape().length;
        empty = single ? BufferLayout.SINGLE_EMPTY : BufferLayout.EMPTY;
        shifts = new double[marginals];
        residence = new DeviceCostBuffer(cost, single, traits.bufferBytes());
        planner = new LaunchPlanner(cost.shape(), residence, traits, single, operations);
        variant = planner.variant();
        sizes = planner.sizes();
        program = accelerator.load(variant, sizes);
        try {
            groupSize = Math.min(traits.groupSize(), program.groupSize());
            residence.store(this::store);
        } catch (RuntimeException | Error e) {
            closeAfter(e);
            throw e;
        }
    }

    /**
     * For each point that the box has on a target, sums exp(−C/η) times the terms of the other marginals' points.
     *
     * @param weighed whether each entry is multiplied by its cost, in place of the terms' factors
     * @throws OutOfReach in single precision, if the terms are too far apart or a sum is not finite
     */
    void sum(IndexBox box, int[] targets, double eta, ScaledTerms terms, boolean weighed, ScaledTerms into) {
        for (int target : targets) {
            for (int j : box.indices(target)) {
                into.set(target, j, Double.NEGATIVE_INFINITY, 0);
            }
        }
        program.plan().put(BufferLayout.WEIGHED, weighed ? 1 : 0);
        put(BufferLayout.INVERSE_ETA, 1 / eta);
        put(BufferLayout.COST_LIMIT,
                Math.min(single ? BufferLayout.SINGLE_FORBIDDEN : BufferLayout.FORBIDDEN, -empty / 10 * eta));
        planner.cut(box, targets.length, part -> {
            for (int k = 0; k < marginals; k++) {
                if (targets.length > 1 || k != targets[0]) {
                    send(k, part.indices(k), terms);
                }
            }
            run(part, targets);
            for (int target : targets) {
                fetch(target, part.indices(target), into);
            }
        });
    }

    /** Frees the device's memory without hiding the failure that calls for it. */
    void closeAfter(Throwable failure) {
        try {
            close();
        } catch (RuntimeException e) {
            failure.addSuppressed(e);
        }
    }

    @Override
    public void close() {
        program.close();
    }

    private void send(int k, int[] points, ScaledTerms terms) {
        double total = 0;
        for (int i = 0; single && i < points.length; i++) {
            total += terms.levels[k][points[i]];
        }
        shifts[k] = total / points.length;
        int at = BufferLayout.LEVELS + residence.start(k);
        for (int i = 0; i < points.length; i++) {
            double level = terms.levels[k][points[i]] - shifts[k];
            if (single && !(Math.abs(level) < SINGLE_REACH)) {
                throw new FloatRangeException(false);
            }
            // A whole slice shares the rounding of its level, which would not average out. The factor makes up for it.
            double lost = single ? level - (float) level : 0;
            put(at + i, level);
            put(at + residence.points() + i, terms.factors[k][points[i]] * (1 + lost * (1 + lost / 2)));
        }
    }

    private void run(IndexBox box, int[] targets) {
        stamp = stamp % STAMPS + 1;
        long sentBefore = traffic.bytesSent;
        if (sizes.streamed()) {
            residence.store(this::store, box);
            store(BufferLayout.DATA_STAMP, new double[] {stamp}, 1);
        }
        if (sizes.streamed() && program.rigid()) {
            traffic.bytesSent = sentBefore + (long) sizes.data() * variant.bytes();
        }
        Grid grid = planner.plan(program.plan().put(BufferLayout.PLAN_STAMP, stamp), groupSize, box, targets);
        put(BufferLayout.INPUT_STAMP, stamp);
        traffic.launches += (program.rigid() ? sizes.launches() : grid.launches()) + 1;
        traffic.waits++;
        traffic.bytesSent += (long) sizes.plan() * Integer.BYTES + (long) sizes.input() * variant.bytes();
        traffic.bytesFetched += (long) sizes.output() * variant.bytes();
        program.run(grid.group(), grid.launches(), grid.sumGroups(), grid.foldGroups());
        // TornadoVM prints a failed launch or transfer and carries on, which would leave the old sums standing.
        if (get(BufferLayout.RECEIPT) != grid.launches() * (2.0 * stamp + (sizes.streamed() ? stamp : 1))) {
            throw new DeviceUnavailableException("the device dropped a launch or a transfer; check its driver "
                    + "and free memory, or use the CPU");
        }
    }

    private void fetch(int target, int[] points, ScaledTerms into) {
        double shift = 0;
        for (int k = 0; k < marginals; k++) {
            shift += k == target ? 0 : shifts[k];
        }
        int at = BufferLayout.RESULTS + residence.start(target);
        for (int i = 0; i < points.length; i++) {
            double level = get(at + i);
            double sum = get(at + residence.points() + i);
            if (!Double.isFinite(level) || !Double.isFinite(sum)) {
                throw single ? new FloatRangeException(true)
                        : new DeviceUnavailableException("the device computed " + sum
                        + " at level " + level + " for a marginal; check its driver, or use the CPU");
            }
            if (level > empty / 2) {
                into.add(target, points[i], level + shift, sum);
            }
        }
    }

    private void store(int at, double[] values, int count) {
        traffic.bytesSent += (long) count * variant.bytes();
        program.store(at, values, count);
    }

    private void put(int at, double value) {
        if (single) {
            program.input().putFloat(at * Float.BYTES, (float) value);
        } else {
            program.input().putDouble(at * Double.BYTES, value);
        }
    }

    private double get(int at) {
        ByteBuffer output = program.output();
        return single ? output.getFloat(at * Float.BYTES) : output.getDouble(at * Double.BYTES);
    }
}
