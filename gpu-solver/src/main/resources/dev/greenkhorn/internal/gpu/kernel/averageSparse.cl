// The primitive sum over compressed rows: a work-item finds one row's means of LINE_FUNCTIONS functions. The state
// holds the columns' exponents, and then each function's values. The last result is 0 for a row with no mass.
kernel void averageSparse(global const int *restrict command, global const real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    int row = get_global_id(0);
    markLaunch(command, report, row);
    int target = command[TARGET];
    int rows = axis(command, target, EXTENT);
    if (row < rows) {
        int line = axis(command, target, LINE_STARTS) + axis(command, target, START) + row;
        int first = command[line];
        int end = command[line + 1];
        int partners = command[LINE_PARTNERS];
        int columns = axis(command, 1 - target, SIZE);
        real slope = state[SLOPE];
        real top = EMPTY;
        for (int e = first; e < end; e++) {
            top = fmax(top, state[FIELDS + command[partners + e]] - slope * costs[TABLES + e]);
        }
        real total = 0;
        real sums[LINE_FUNCTIONS];
#pragma unroll
        for (int f = 0; f < LINE_FUNCTIONS; f++) {
            sums[f] = 0;
        }
        for (int e = first; e < end; e++) {
            int column = FIELDS + command[partners + e];
            // An eighth power reaches as far down as a double does, where a huge value may still count.
            real root = decay(costs, fmax(0.0, top - (state[column] - slope * costs[TABLES + e])) * 0.125);
            real square = root * root;
            // The masses of a row total at most a half, so no sum overflows.
            real mass = (square * square) * (square * square) * (0.5 / LONGEST_LINE);
            total += mass;
#pragma unroll
            for (int f = 0; f < LINE_FUNCTIONS; f++) {
                sums[f] += mass * state[column + (f + 1) * columns];
            }
        }
#pragma unroll
        for (int f = 0; f < LINE_FUNCTIONS; f++) {
            report[RESULTS + f * rows + row] = sums[f] / fmax(total, 1.0e-30);
        }
        report[RESULTS + LINE_FUNCTIONS * rows + row] = top > EMPTY / 2 ? total : 0;
    }
}
