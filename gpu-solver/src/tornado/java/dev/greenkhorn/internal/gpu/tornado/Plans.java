package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.Layout;
import uk.ac.manchester.tornado.api.types.arrays.DoubleArray;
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

    /** How many points of axis k the round visits. */
    static int extent(IntArray plan, int k) {
        int listed = plan.get(Layout.LIST_LENGTH);
        int all = axis(plan, k, Layout.SIZE);
        return k == plan.get(Layout.LISTED) ? listed : all;
    }

    /** The index on axis k of the i-th point that the round visits. */
    static int index(IntArray plan, int k, int i) {
        int index = i;
        if (k == plan.get(Layout.LISTED)) {
            index = plan.get(plan.get(Layout.LIST) + i);
        }
        return index;
    }

    /** The first work-item shows the host that its kernel ran, on this round's buffers. */
    static void sign(int item, int receipt, IntArray plan, DoubleArray data, DoubleArray state) {
        if (item == 0) {
            state.set(receipt, (state.get(Layout.STATE_ROUND) + plan.get(Layout.PLAN_ROUND)) * data.get(0));
        }
    }

    /** The axis in a slot, where the m − 1 slots are the axes other than the target. */
    static int other(int slot, int target) {
        return slot < target ? slot : slot + 1;
    }
}
