// Takes a matrix of logarithms a line at a time, with a work-group for each line. An entry is the sum of a term of its
// line, a term of its place in the line, and either some tables or -C/eta. It finds the line's peak, and then reports
// the logarithm of the line's sum, or makes the line a factor of a product: its depths below the peak, and their
// exponentials. A line past the last repeats the last, so that whole tiles can be multiplied.
static real entryOfLine(global const int *command, global const real *state, global const real *costs, int line,
        int k) {
    int at = line * command[LINE_STEP] + k * command[ENTRY_STEP];
    real value = state[command[LINE_TERMS] + line] + state[FIELDS + k];
    int tables = command[TABLE_COUNT];
    for (int t = 0; t < tables; t++) {
        value += state[axis(command, t, START) + at];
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
    markLaunch(command, report, get_global_id(0));
    int item = get_local_id(0);
    int group = command[GROUP];
    int place = command[FIRST_LINE] + get_group_id(0);
    int line = min(place, command[LINE_COUNT] - 1);
    int length = command[LINE_LENGTH];
    real peak = EMPTY;
    for (int k = item; k < length; k += group) {
        peak = fmax(peak, entryOfLine(command, state, costs, line, k));
    }
    peaks[item] = peak;
    barrier(CLK_LOCAL_MEM_FENCE);
    for (int other = 0; other < group; other++) {
        peak = fmax(peak, peaks[other]);
    }
    int width = command[FACTOR_WIDTH];
    int start = command[FACTOR_START] + place;
    real sum = 0;
    for (int k = item; k < length; k += group) {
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
    if (item == 0) {
        if (width > 0) {
            partials[start] = peak;
        } else {
            real total = 0;
            for (int other = 0; other < group; other++) {
                total += sums[other];
            }
            report[RESULTS + place] = peak + wideLog(total, FACTOR_LIFT);
        }
    }
}
