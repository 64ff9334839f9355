// One work-item merges the splits of one row.
kernel void fold_rows(global const int *restrict plan, global const real *restrict data,
        global const real *restrict partials, global real *restrict output) {
    int item = get_global_id(0);
    if (item == 0) {
        real receipts = 0;
        for (int launch = 0; launch < plan[LAUNCHES]; launch++) {
            receipts += partials[launch];
        }
        output[RECEIPT] = receipts;
    }
    global const int *job = find_job(plan, FIRST_ROW, item);
    int row = item - job[FIRST_ROW];
    int rows = axis(plan, job[TARGET], EXTENT);
    if (row < rows) {
        int first = job[PARTIALS] + row;
        real top = NO_LEVEL;
        for (int split = 0; split < job[SPLITS]; split++) {
            top = fmax(top, partials[first + 2 * split * rows]);
        }
        real sum = 0;
        real lost = 0;
        for (int split = 0; split < job[SPLITS]; split++) {
            int at = first + 2 * split * rows;
            real added = partials[at + rows] * decay(data, top - partials[at]) - lost;
            real next = sum + added;
            lost = next - sum - added;
            sum = next;
        }
        int result = RESULTS + axis(plan, job[TARGET], START) + row;
        output[result] = top;
        output[result + plan[POINTS]] = sum;
    }
}
