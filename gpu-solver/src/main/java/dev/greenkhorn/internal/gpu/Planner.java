package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.Arrays;

/** Cuts each round into work-groups, so that a few rows fill a device as well as many do. */
final class Planner {
    /** Work-groups for each compute unit, so that one that waits for memory leaves others to run. */
    private static final int GROUPS_A_UNIT = 8;
    /** A CPU runs a work-group on one core, and gains nothing from a large one. */
    private static final int CPU_GROUP = 64;
    /** Adjacent doubles that make a whole 64-byte read. */
    private static final int DENSE_LANES = 8;
    private static final int MAX_TILES = 1 << 30;

    private final int[] shape;
    private final Residence residence;
    private final int group;
    private final int width;
    private final int wantedGroups;
    private final int jobs;
    private final int list;
    private int rounds;

    Planner(int[] shape, Residence residence, Traits traits) {
        this.shape = shape;
        this.residence = residence;
        group = Integer.highestOneBit(Math.min(traits.groupSize(), traits.gpu() ? Layout.MAX_GROUP : CPU_GROUP));
        width = Integer.highestOneBit(Math.min(group, Layout.TILE_POINTS / shape.length));
        wantedGroups = GROUPS_A_UNIT * Math.max(1, traits.units());
        jobs = Layout.AXES + shape.length * Layout.AXIS_FIELDS;
        list = jobs + shape.length * Layout.JOB_FIELDS;
        double entries = Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b);
        double slice = entries / Arrays.stream(shape).min().orElseThrow();
        if (slice > (double) MAX_TILES * width) {
            throw new DeviceUnavailableException("a point's slice of the cost has " + slice + " entries, and it takes "
                    + (long) MAX_TILES * width + " at most; use fewer points or marginals");
        }
    }

    /** Buffers that are large enough for any round. */
    Sizes sizes() {
        int partials = 0;
        for (int size : shape) {
            // A job is split only while it has fewer work-groups than are wanted.
            partials += 2 * Math.max(size, wantedGroups * Math.min(size, group));
        }
        return new Sizes(group, list + Arrays.stream(shape).max().orElseThrow(), residence.size(),
                Layout.POTENTIALS + 3 * residence.points(), partials);
    }

    /** Writes the part of the plan that holds for every round. */
    void store(IntBuffer plan) {
        int staged = Math.min(residence.dimension(), Layout.TILE_COORDINATES / (width * (shape.length - 1)));
        plan.put(Layout.GROUP, group).put(Layout.WIDTH, width).put(Layout.STAGED, staged)
                .put(Layout.JOBS, jobs).put(Layout.LIST, list);
    }

    /** Starts a round in one of {@link Layout}'s modes, over the whole tensor. */
    Round round(Program program, int mode) {
        return new Round(program, mode);
    }

    private static int powerOfTwoAbove(int n) {
        return Integer.highestOneBit(2 * n - 1);
    }

    private static int ceilDiv(long a, int b) {
        return (int) ((a + b - 1) / b);
    }

    /** A round while its jobs are added. */
    final class Round {
        private final Program program;
        private final IntBuffer plan;
        private final int[] extents = shape.clone();
        private int jobCount;
        private int groups;
        private int rows;
        private int partials;

        private Round(Program program, int mode) {
            this.program = program;
            plan = program.plan().put(Layout.MODE, mode).put(Layout.LISTED, -1);
        }

        /** Narrows marginal k to some of its points. Only before the first job. */
        Round within(int k, int[] points, int count) {
            extents[k] = count;
            plan.put(Layout.LISTED, k).put(Layout.LIST_LENGTH, count).put(list, points, 0, count);
            return this;
        }

        /** Adds a job that sums marginal k. */
        Round sum(int k) {
            return add(k, columns(k), false);
        }

        /** Adds a job for each marginal but k, which may be −1. */
        Round sumAllBut(int k) {
            for (int l = 0; l < shape.length; l++) {
                if (l != k) {
                    sum(l);
                }
            }
            return this;
        }

        /** Adds a job that sums marginal k, and then projects onto it. */
        Round sumAndSettle(int k) {
            return add(k, columns(k), true);
        }

        /** Adds a job that projects onto marginal k, by the log-ratios that it has. */
        Round settle(int k) {
            return add(k, 0, true);
        }

        /** TornadoVM prints a failed launch or transfer and carries on, which would leave the old state standing. */
        void run() {
            rounds = rounds == Integer.MAX_VALUE ? 1 : rounds + 1;
            plan.put(Layout.JOB_COUNT, jobCount).put(Layout.PLAN_ROUND, rounds);
            DoubleBuffer state = program.state().put(Layout.STATE_ROUND, rounds);
            program.run(groups, ceilDiv(rows, group));
            if (state.get(Layout.SUM_RECEIPT) != 2.0 * rounds || state.get(Layout.FINISH_RECEIPT) != 2.0 * rounds) {
                throw new DeviceUnavailableException("the device dropped a launch or a transfer; check its driver "
                        + "and free memory, or use --device cpu");
            }
        }

        private long columns(int target) {
            long columns = 1;
            for (int k = 0; k < shape.length; k++) {
                columns *= k == target ? 1 : extents[k];
            }
            return columns;
        }

        private Round add(int target, long columns, boolean settles) {
            int count = extents[target];
            // Adjacent work-items read adjacent memory. In a dense cost that means along the last axis.
            boolean alongColumns = residence.dimension() == 0 && target < shape.length - 1;
            int fewestLanes = alongColumns && columns >= DENSE_LANES ? Math.min(group, DENSE_LANES) : 1;
            int height = Math.min(group / fewestLanes, powerOfTwoAbove(count));
            int lanes = group / height;
            int blocks = ceilDiv(count, height);
            int tiles = ceilDiv(columns, width);
            int splits = Math.min(tiles, Math.max(1, wantedGroups / blocks));

            int job = jobs + jobCount * Layout.JOB_FIELDS;
            plan.put(job + Layout.TARGET, target).put(job + Layout.ROWS, count)
                    .put(job + Layout.SETTLES, settles ? 1 : 0)
                    .put(job + Layout.TILES, tiles).put(job + Layout.LAST_WIDTH, (int) (columns - (tiles - 1L) * width))
                    .put(job + Layout.SPLITS, splits).put(job + Layout.LANES, lanes)
                    .put(job + Layout.LANE_STEP, alongColumns ? 1 : height)
                    .put(job + Layout.ROW_STEP, alongColumns ? lanes : 1)
                    .put(job + Layout.FIRST_GROUP, groups).put(job + Layout.FIRST_ROW, rows)
                    .put(job + Layout.PARTIALS, partials);
            jobCount++;
            groups += blocks * splits;
            rows += count;
            partials += 2 * count * splits;
            return this;
        }
    }
}
