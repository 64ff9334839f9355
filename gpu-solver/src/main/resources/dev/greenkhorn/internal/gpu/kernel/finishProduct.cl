// Turns each sum of multiplyFactors into its logarithm. A sum so small that the terms which shiftLines dropped may
// matter is computed again from the depths, with exponentials of only the terms that are near its largest.
kernel void finishProduct(global const int *restrict command, global real *restrict state,
        global const real *restrict costs, global const real *restrict partials, global real *restrict report) {
    int item = get_global_id(0);
    markLaunch(command, report, item);
    int columns = command[BATCH_COLUMNS];
    int row = command[FIRST_LINE] + item / columns;
    int column = item % columns;
    if (row < command[END_LINE]) {
        int height = command[LEFT_WIDTH];
        int width = command[FACTOR_WIDTH];
        int start = command[FACTOR_START] + row / command[BATCH_ROWS] * columns + column;
        int at = command[TABLE] + row * command[TABLE_STRIDE] + column;
        real peaks = partials[row] + partials[start];
        real product = state[at];
        int first = 1 + command[LINE_LENGTH];
        int end = product < widePowerOfTwo(LOG2_TRUSTED_PRODUCT) ? 2 * first - 1 : first;
        real top = 2 * EMPTY;
        for (int k = first; k < end; k++) {
            top = fmax(top, partials[row + k * height] + partials[start + k * width]);
        }
        real sum = 0;
        for (int k = first; k < end; k++) {
            real depth = (top - (partials[row + k * height] + partials[start + k * width])) * LOG2_E;
            if (depth < LOG2_TRUSTED_PRODUCT) {
                sum += decay(costs, depth);
            }
        }
        real value = peaks + (end > first ? top : 0) + wideLog(end > first ? sum : product,
            end > first ? 0 : 2 * FACTOR_LIFT);
        state[at] = value < EMPTY / 2 ? EMPTY : value;
    }
}
