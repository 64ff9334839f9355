// The kernel that turns partial sums into log-ratios, potentials and scores.

// A fresh sum is 0 or at least 1. An increment that leaves less than this has cancelled all its digits.
#define LEAST_SUM 1e-20

// One work-item finishes one row.
__kernel void finish_rows(Plan plan, Data data, __global double *restrict state, Data partials) {
    sign_receipt(FINISH_RECEIPT, plan, data, state);
    int job = find_job(plan, FIRST_ROW, (int) get_global_id(0));
    int row = (int) get_global_id(0) - plan[job + FIRST_ROW];
    int rows = plan[job + ROWS];
    if (row >= rows) {
        return;
    }
    double top = EMPTY;
    double sum = 0;
    for (int split = 0; split < plan[job + SPLITS]; split++) {
        int at = plan[job + PARTIALS] + 2 * split * rows + row;
        sum = merge(data, top, sum, partials[at], partials[at + rows]);
        top = fmax(top, partials[at]);
    }

    int total = plan[POINTS];
    int target = plan[job + TARGET];
    int point = axis(plan, target, START) + visited(plan, target, row);
    int potential = POTENTIALS + point;
    double level = state[potential] + top;
    if (plan[MODE] == TRANSPORT) {
        state[potential + total] = level;
        state[potential + 2 * total] = sum;
        return;
    }
    double kept = plan[MODE] == INCREMENT ? state[potential + total] : 2 * EMPTY;
    double ratio = merge(data, kept, 1, level, sum);
    double logRatio = ratio < LEAST_SUM ? EMPTY : fmax(kept, level) + log(ratio);
    double move = plan[job + SETTLES] != 0 ? shift(logRatio) : 0;
    state[potential] -= move;
    state[potential + total] = logRatio - move;
    state[potential + 2 * total] = data[WEIGHTS + point] * score(logRatio - move);
}
