package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.Layout;
import uk.ac.manchester.tornado.api.types.arrays.IntArray;

/** How the kernels read the plan buffer. */
final class Plans {
    private Plans() {}

    /** The place in the plan of the job that holds a work-group or a row, given the field with each job's first. */
    static int job(IntArray plan, int field, int position) {
        int first = plan.get(Layout.JOBS);
        int count = plan.get(Layout.JOB_COUNT);
        int job = first;
        for (int i = 1; i < count; i++) {
            int next = first + i * Layout.JOB_FIELDS;
            job = plan.get(next + field) <= position ? next : job;
        }
        return job;
    }

    /** A field of axis k. */
    static int axis(IntArray plan, int k, int field) {
        return plan.get(Layout.AXES + k * Layout.AXIS_FIELDS + field);
    }

    /** The number of the i-th point that the box has on axis k. */
    static int point(IntArray plan, int k, int i) {
        int start = axis(plan, k, Layout.START);
        return start + plan.get(plan.get(Layout.INDICES) + start + i);
    }

    /** That point's part of an entry's place in a dense cost. */
    static int offset(IntArray plan, int k, int i) {
        int index = point(plan, k, i) - axis(plan, k, Layout.START);
        return (plan.get(Layout.PACKED) == 1 ? i : index) * axis(plan, k, Layout.STRIDE);
    }

    /** The row of an item of one of a job's work-groups. */
    static int row(IntArray plan, int job, int group, int item) {
        int height = plan.get(Layout.GROUP) / plan.get(job + Layout.LANES);
        return group / plan.get(job + Layout.SPLITS) * height + item / plan.get(job + Layout.ROW_STEP) % height;
    }

    /** Where the levels of one split of a job start in the partials. Its sums follow them. */
    static int partial(IntArray plan, int job, int split, int rows) {
        return plan.get(job + Layout.PARTIALS) + 2 * split * rows;
    }

    /** The axis in a slot, where the m − 1 slots are the axes other than the target. */
    static int other(int slot, int target) {
        return slot < target ? slot : slot + 1;
    }
}
