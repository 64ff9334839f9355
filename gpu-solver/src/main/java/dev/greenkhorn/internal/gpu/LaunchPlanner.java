package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import dev.greenkhorn.internal.gpu.Accelerator.Variant;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.function.Consumer;

/** Cuts work into runs, launches and work-groups, so that no launch is long, and a few rows fill a device. */
final class LaunchPlanner {
    /** The launches of the sum kernel in a run, and the work-groups of each kernel. */
    record Grid(int group, int launches, int sumGroups, int foldGroups) {}

    /**
     * The arithmetic of a launch for each compute unit. By their data sheets, about a quarter of a second on a unit
     * with two double lanes, and a second on an integrated GPU's small units. Watchdogs allow two seconds or more.
     */
    static final double DOUBLE_OPERATIONS = 1e9;
    static final double SINGLE_OPERATIONS = 1e10;

    /** Work-groups for each compute unit, so that one that waits for memory leaves others to run. */
    private static final int GROUPS_A_UNIT = 8;
    /** Adjacent entries of a dense cost that make a whole read. */
    private static final int DENSE_BYTES = 64;
    /** A tile gives up dimensions rather than become narrower than this. */
    private static final int NARROW = 32;
    /** Kernels count columns by int. */
    private static final double MAX_COLUMNS = 1 << 30;

    private final int[] shape;
    private final DeviceCostBuffer residence;
    private final Variant variant;
    private final int widest;
    private final int wantedGroups;
    private final double launchEntries;
    private final int mostLaunches;
    private final int jobs;
    private final int indices;

    /** A launch does at most {@code operations} for each compute unit. */
    LaunchPlanner(int[] shape, DeviceCostBuffer residence, Traits traits, boolean single, double operations) {
        this.shape = shape;
        this.residence = residence;
        int slots = shape.length - 1;
        int dimension = residence.dimension();
        int held = Math.min(dimension, BufferLayout.MAX_STAGED);
        widest = Integer.highestOneBit(Math.min(Math.min(BufferLayout.MAX_GROUP,
                BufferLayout.TILE_POINTS / shape.length),
                Math.max(NARROW, BufferLayout.TILE_COORDINATES / Math.max(1, held * slots))));
        variant = new Variant(single, residence.form(), slots, dimension,
                Math.min(held, BufferLayout.TILE_COORDINATES / (widest * slots)));
        int units = Math.max(1, traits.units());
        wantedGroups = GROUPS_A_UNIT * units;
        int finishing = variant.form() == BufferLayout.ARC ? 150 : variant.form() >= BufferLayout.ROOT ? 30 : 0;
        launchEntries = operations * units / (20 + slots * (3.0 * dimension + finishing));
        double entries = Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b);
        mostLaunches = launches(shape.length * Math.min(entries, boxRoom()), BufferLayout.MAX_LAUNCHES);
        jobs = BufferLayout.AXES + shape.length * BufferLayout.AXIS_FIELDS;
        indices = jobs + shape.length * BufferLayout.JOB_FIELDS;
    }

    Variant variant() {
        return variant;
    }

    /** Buffers that are large enough for any run. */
    Sizes sizes() {
        int partials = BufferLayout.MAX_LAUNCHES;
        for (int size : shape) {
            // A job is split only while it has fewer work-groups than are wanted.
            partials += 2 * Math.max(size, mostLaunches * wantedGroups * Math.min(size, BufferLayout.MAX_GROUP));
        }
        int points = residence.points();
        return new Sizes(indices + points, residence.size(), BufferLayout.LEVELS + 2 * points, partials,
                BufferLayout.RESULTS + 2 * points, mostLaunches, residence.streamed());
    }

    /** Hands on the parts of a box, each small enough for one run of so many jobs. */
    void cut(IndexBox box, int jobCount, Consumer<IndexBox> run) {
        int[] extents = box.extents();
        double most = Math.min(Math.min(boxRoom(), Math.max(1, mostLaunches * launchEntries / jobCount)),
                MAX_COLUMNS * Arrays.stream(extents).min().orElseThrow());
        if (box.entries() <= most) {
            run.accept(box);
            return;
        }
        // A streamed cost is read fastest in whole lines. Otherwise a box with even sides moves least.
        int axis = 0;
        for (int k = 1; k < extents.length; k++) {
            axis = (residence.streamed() ? extents[axis] == 1 : extents[k] > extents[axis]) ? k : axis;
        }
        int length = (int) Math.max(1, Math.min(extents[axis] - 1, most / (box.entries() / extents[axis])));
        for (int from = 0; from < extents[axis]; from += length) {
            cut(box.with(axis, box.indices(axis), from, Math.min(extents[axis], from + length)), jobCount, run);
        }
    }

    /** Writes the plan of a run that sums a box onto each target, in work-groups of at most {@code groupSize}. */
    Grid plan(IntBuffer plan, int groupSize, IndexBox box, int[] targets) {
        int group = Integer.highestOneBit(Math.min(groupSize, BufferLayout.MAX_GROUP));
        int width = Math.min(group, widest);
        int launches = launches(box.entries() * targets.length, mostLaunches);
        plan.put(BufferLayout.POINTS, residence.points()).put(BufferLayout.GROUP, group).put(BufferLayout.WIDTH, width)
                .put(BufferLayout.JOBS, jobs).put(BufferLayout.INDICES, indices)
                .put(BufferLayout.PACKED, residence.streamed() ? 1 : 0)
                .put(BufferLayout.JOB_COUNT, targets.length).put(BufferLayout.LAUNCHES, launches);
        planAxes(plan, box);
        int groups = 0;
        int rows = 0;
        int partials = BufferLayout.MAX_LAUNCHES;
        int job = jobs;
        for (int target : targets) {
            int count = box.extent(target);
            int columns = (int) Math.round(box.entries() / count);
            // Adjacent work-items read adjacent memory. In a dense cost that means along the last axis.
            boolean alongColumns = variant.form() == BufferLayout.DENSE && target < shape.length - 1;
            int read = DENSE_BYTES / variant.bytes();
            int fewestLanes = alongColumns && columns >= read ? Math.min(group, read) : 1;
            int height = Math.min(group / fewestLanes, Integer.highestOneBit(2 * count - 1));
            int lanes = group / height;
            int blocks = ceilDiv(count, height);
            int splits = Math.min(ceilDiv(columns, width), Math.max(1, launches * wantedGroups / blocks));
            int share = ceilDiv(blocks * splits, launches);
            plan.put(job + BufferLayout.TARGET, target).put(job + BufferLayout.COLUMNS, columns)
                    .put(job + BufferLayout.SPLITS, splits)
                    .put(job + BufferLayout.SHARE, share).put(job + BufferLayout.LANES, lanes)
                    .put(job + BufferLayout.LANE_STEP, alongColumns ? 1 : height)
                    .put(job + BufferLayout.ROW_STEP, alongColumns ? lanes : 1)
                    .put(job + BufferLayout.FIRST_GROUP, groups)
                    .put(job + BufferLayout.FIRST_ROW, rows).put(job + BufferLayout.PARTIALS, partials);
            job += BufferLayout.JOB_FIELDS;
            groups += share;
            rows += count;
            partials += 2 * count * splits;
        }
        return new Grid(group, launches, groups, ceilDiv(rows, group));
    }

    private void planAxes(IntBuffer plan, IndexBox box) {
        int stride = variant.form() == BufferLayout.DENSE ? 1 : 0;
        for (int k = shape.length - 1; k >= 0; k--) {
            int axis = BufferLayout.AXES + k * BufferLayout.AXIS_FIELDS;
            plan.put(axis + BufferLayout.EXTENT, box.extent(k)).put(axis + BufferLayout.START, residence.start(k))
                    .put(axis + BufferLayout.STRIDE, stride).put(indices + residence.start(k), box.indices(k));
            stride *= residence.streamed() ? box.extent(k) : shape[k];
        }
    }

    private double boxRoom() {
        return residence.streamed() ? residence.size() - BufferLayout.COST : Double.POSITIVE_INFINITY;
    }

    private int launches(double entries, int most) {
        return (int) Math.max(1, Math.min(most, Math.ceil(entries / launchEntries)));
    }

    private static int ceilDiv(int a, int b) {
        return (a + b - 1) / b;
    }
}
