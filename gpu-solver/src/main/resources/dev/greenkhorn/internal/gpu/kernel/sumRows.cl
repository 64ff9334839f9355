// One coordinate's own factor in the cost's slope. The weighSlopes kernel has taken the factor that they share.
static real termSlope(global const real *costs, real difference, real largest, real order) {
    real side = difference > 0 ? 1.0 : difference < 0 ? -1.0 : 0.0;
    return FORMULA == CITYBLOCK ? side : FORMULA == CHEBYSHEV ? (fabs(difference) < largest ? 0 : side)
        : FORMULA == MINKOWSKI ? side * powerOf(costs, fabs(difference) / (largest > 0 ? largest : 1), order - 1)
        : 2 * difference;
}

// Multiplies a block's masses by the values at its columns, or by the cost's slopes, and adds that to each row's sums.
// A work-item takes ITEM_FUNCTIONS functions of one part of a row. A slope takes the difference of each pair of points,
// since x.sum(w) - sum(w.y) would lose the slope between points that nearly coincide.
kernel void sumRows(global const int *restrict command, global const real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    int item = get_global_id(0);
    markLaunch(command, report, item);
    int rows = axis(command, 0, EXTENT);
    int parts = command[PARTS];
    int lines = rows * parts;
    int line = item % lines;
    int firstFunction = item / lines * ITEM_FUNCTIONS;
    int functions = command[LINE_LENGTH];
    if (firstFunction < functions) {
        int row = line % rows;
        int columns = axis(command, 1, EXTENT);
        int other = axis(command, 1, TERMS);
        int start[ITEM_FUNCTIONS];
        real own[ITEM_FUNCTIONS];
        real sum[ITEM_FUNCTIONS];
#pragma unroll
        for (int f = 0; f < ITEM_FUNCTIONS; f++) {
            // A function past the end repeats the last one, and is not written.
            start[f] = field(command, command[SUMMANDS] + min(firstFunction + f, functions - 1));
            own[f] = state[start[f] + axis(command, 0, TERMS) + row];
            sum[f] = 0;
        }
        // One of these two loops is empty. TornadoVM miscompiles them as the branches of an if.
        int slopeColumns = command[SUMMANDS] == COORDINATES ? columns : 0;
        real order = state[ORDER];
        for (int j = line / rows; j < slopeColumns; j += parts) {
            real mass = partials[j * rows + row];
            real largest = FORMULA < CHEBYSHEV ? 0 : partials[(columns + j) * rows + row];
#pragma unroll
            for (int f = 0; f < ITEM_FUNCTIONS; f++) {
                sum[f] += mass * termSlope(costs, own[f] - state[start[f] + other + j], largest, order);
            }
        }
        for (int j = line / rows; j < columns - slopeColumns; j += parts) {
            real mass = partials[j * rows + row];
#pragma unroll
            for (int f = 0; f < ITEM_FUNCTIONS; f++) {
                sum[f] += mass * state[start[f] + other + j];
            }
        }
        real scale = report[RESULTS + LINE_SCALE * lines + line];
#pragma unroll
        for (int f = 0; f < ITEM_FUNCTIONS; f++) {
            if (firstFunction + f < functions) {
                int at = RESULTS + (LINE_SUMS + firstFunction + f) * lines + line;
                if (command[CONTINUES] == 1) {
                    sum[f] += scale * report[at];
                }
                report[at] = sum[f];
            }
        }
    }
}
