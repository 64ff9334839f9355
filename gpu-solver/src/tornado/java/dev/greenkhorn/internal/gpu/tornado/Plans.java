package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.BufferLayout;
import uk.ac.manchester.tornado.api.types.arrays.IntArray;

/** How the kernels read the plan buffer. */
final class Plans {
    private Plans() {}

    /** The place in the plan of the job that holds a work-group or a row, given the field with each job's first. */
    static int job(IntArray plan, int field, int position) {
        int first = plan.get(BufferLayout.JOBS);
        int count = plan.get(BufferLayout.JOB_COUNT);
        int job = first;
        for (int i = 1; i < count; i++) {
            int next = first + i * BufferLayout.JOB_FIELDS;
            job = plan.get(next + field) <= position ? next : job;
        }
        return job;
    }

    /** A field of axis k. */
    static int axis(IntArray plan, int k, int field) {
        return plan.get(BufferLayout.AXES + k * BufferLayout.AXIS_FIELDS + field);
    }

    /** The number of the i-th point that the box has on axis k. */
    static int point(IntArray plan, int k, int i) {
        int start = axis(plan, k, BufferLayout.START);
        return start + plan.get(plan.get(BufferLayout.INDICES) + start + i);
    }

    /** That point's part of an entry's place in a dense cost. */
    static int offset(IntArray plan, int k, int i) {
        int index = point(plan, k, i) - axis(plan, k, BufferLayout.START);
        return (plan.get(BufferLayout.PACKED) == 1 ? i : index) * axis(plan, k, BufferLayout.STRIDE);
    }

    /** The row of an item of one of a job's work-groups. */
    static int row(IntArray plan, int job, int group, int item) {
        int height = plan.get(BufferLayout.GROUP) / plan.get(job + BufferLayout.LANES);
        return group / plan.get(job + BufferLayout.SPLITS) * height
                + item / plan.get(job + BufferLayout.ROW_STEP) % height;
    }

    /** Where the levels of one split of a job start in the partials. Its sums follow them. */
    static int partial(IntArray plan, int job, int split, int rows) {
        return plan.get(job + BufferLayout.PARTIALS) + 2 * split * rows;
    }

    /** The axis in a slot, where the m − 1 slots are the axes other than the target. */
    static int other(int slot, int target) {
        return slot < target ? slot : slot + 1;
    }
}
