// The job that holds a work-group or a row, given the field with each job's first.
global const int *find_job(global const int *plan, int field, int position) {
    global const int *job = plan + plan[JOBS];
    for (int i = 1; i < plan[JOB_COUNT] && job[JOB_FIELDS + field] <= position; i++) {
        job += JOB_FIELDS;
    }
    return job;
}

// A field of axis k.
int axis(global const int *plan, int k, int field) {
    return plan[AXES + k * AXIS_FIELDS + field];
}

// The index of the i-th point that the box has on axis k.
int index_of(global const int *plan, int k, int i) {
    return plan[plan[INDICES] + axis(plan, k, START) + i];
}

// That point's part of an entry's place in a dense cost.
int offset_of(global const int *plan, int k, int i) {
    return (plan[PACKED] ? i : index_of(plan, k, i)) * axis(plan, k, STRIDE);
}

// The axis in a slot, where the m - 1 slots are the axes other than the target.
int other(int slot, int target) {
    return slot < target ? slot : slot + 1;
}
