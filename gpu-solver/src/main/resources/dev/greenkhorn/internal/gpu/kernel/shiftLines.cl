// Takes a matrix of logarithms a line at a time, with some adjacent work-items for each line. An entry is the sum of a
// term of its line, a term of its place in the line, and either some tables and views or -C/eta. It finds the line's
// peak, and then reports the logarithm of the line's sum, or makes the line a factor of a product: its depths below the
// peak, and their exponentials. A line past the last repeats the last, so that whole tiles can be multiplied.
static real entryOfLine(global const int *command, global const real *state, global const real *costs, int line,
        int k) {
    int at = line * command[LINE_STEP] + k * command[ENTRY_STEP];
    real value = 0;
    if (command[LINE_TERMS] > 0) {
        value += state[command[LINE_TERMS] + line];
    }
    if (command[PLACE_TERMS] > 0) {
        value += state[command[PLACE_TERMS] + k];
    }
    int tables = command[TABLE_COUNT];
    for (int t = 0; t < tables; t++) {
        value += state[axis(command, t, START) + at];
    }
    int views = command[VIEW_COUNT];
    for (int v = 0; v < views; v++) {
        value += state[command[axis(command, v, LIST) + line] + command[axis(command, v, PLACES) + k]];
    }
    if (command[EDGE_COSTS] > 0) {
        real cost = costs[command[EDGE_COSTS] + at];
        value -= cost * state[SLOPE];
        if (command[COST_SIGN] != 0) {
            value += wideLog(fmax(command[COST_SIGN] * allowed(cost), 0.0), 0);
        }
    }
    return value < EMPTY / 2 ? EMPTY : value;
}

kernel void shiftLines(global const int *restrict command, global const real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    local real peaks[MAX_GROUP];
    local real sums[MAX_GROUP];
    int overall = get_global_id(0);
    markLaunch(command, report, overall);
    int item = get_local_id(0);
    int lanes = command[LINE_LANES];
    int lane = item % lanes;
    int place = command[FIRST_LINE] + overall / lanes;
    int line = min(place, command[LINE_COUNT] - 1);
    int length = command[LINE_LENGTH];
    int end = place < command[END_LINE] ? length : 0;
    real peak = EMPTY;
    for (int k = lane; k < end; k += lanes) {
        peak = fmax(peak, entryOfLine(command, state, costs, line, k));
    }
    peaks[item] = peak;
    barrier(CLK_LOCAL_MEM_FENCE);
    for (int other = 0; other < lanes; other++) {
        peak = fmax(peak, peaks[item - lane + other]);
    }
    int width = command[FACTOR_WIDTH];
    int start = command[FACTOR_START] + place;
    real sum = 0;
    for (int k = lane; k < end; k += lanes) {
        real below = entryOfLine(command, state, costs, line, k) - peak;
        real factor = below * LOG2_E < 0 - 2 * FACTOR_LIFT ? 0 : wideExp(costs, below, FACTOR_LIFT);
        sum += factor;
        if (width > 0) {
            partials[start + (1 + k) * width] = factor;
            partials[start + (1 + length + k) * width] = below;
        }
    }
    sums[item] = sum;
    barrier(CLK_LOCAL_MEM_FENCE);
    if ((lane == 0) & (place < command[END_LINE])) {
        if (width > 0) {
            partials[start] = peak;
        } else {
            real total = 0;
            for (int other = 0; other < lanes; other++) {
                total += sums[item + other];
            }
            report[RESULTS + place] = peak + wideLog(total, FACTOR_LIFT);
        }
    }
}
