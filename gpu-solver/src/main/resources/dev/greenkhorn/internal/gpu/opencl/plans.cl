// How the kernels read the plan buffer. Layout.java has the terms, and its constants are macros here.

// The place in the plan of the job that holds a work-group or a row, given the field with each job's first.
int find_job(Plan plan, int field, int position) {
    int job = plan[JOBS];
    for (int i = 1; i < plan[JOB_COUNT]; i++) {
        int next = plan[JOBS] + i * JOB_FIELDS;
        job = plan[next + field] <= position ? next : job;
    }
    return job;
}

// A field of axis k.
int axis(Plan plan, int k, int field) {
    return plan[AXES + k * AXIS_FIELDS + field];
}

// How many points of axis k the round visits.
int extent(Plan plan, int k) {
    return k == plan[LISTED] ? plan[LIST_LENGTH] : axis(plan, k, SIZE);
}

// The index on axis k of the i-th point that the round visits.
int visited(Plan plan, int k, int i) {
    return k == plan[LISTED] ? plan[plan[LIST] + i] : i;
}

// The axis in a slot, where the m - 1 slots are the axes other than the target.
int other(int slot, int target) {
    return slot < target ? slot : slot + 1;
}

// The first work-item shows the host that its kernel ran, on this round's buffers.
void sign_receipt(int receipt, Plan plan, Data data, __global double *state) {
    if (get_global_id(0) == 0) {
        state[receipt] = (state[STATE_ROUND] + plan[PLAN_ROUND]) * data[0];
    }
}
