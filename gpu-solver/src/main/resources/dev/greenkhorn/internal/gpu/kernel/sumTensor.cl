// Any number of marginals, with the costs read from one table. The columns of a row are lines along the inner axis,
// cut into pieces. LANES adjacent work-items share a piece, so that they read adjacent memory when lines are
// contiguous. When the rows are contiguous instead, LANES is 1.
kernel void sumTensor(global const int *restrict command, global const real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    int item = get_global_id(0);
    markLaunch(command, report, item);
    int target = command[TARGET];
    int inner = command[INNER];
    int rows = axis(command, target, EXTENT);
    int length = axis(command, inner, EXTENT);
    int lanes = command[LANES];
    int splits = command[PARTS] / lanes;
    int lane = item % lanes;
    int row = item / lanes % rows;
    int split = item / lanes / rows;
    if (split < splits) {
        int pieces = (length + lanes * PIECE - 1) / (lanes * PIECE);
        int allPieces = command[OUTER_TUPLES] * pieces;
        int rowStart = TABLES + placeOf(command, target, row) * axis(command, target, STRIDE);
        int stride = axis(command, inner, STRIDE);
        int places = axis(command, inner, PLACES);
        int levels = field(command, LEVEL) + axis(command, inner, TERMS);
        int factors = field(command, FACTOR) + axis(command, inner, TERMS);
        real slope = state[SLOPE];
        real top = EMPTY;
        real sum = 0;
        real lost = 0;
        real costSum = 0;
        for (int piece = split; piece < allPieces; piece += splits) {
            int rest = piece / pieces;
            int line = rowStart;
            real outerLevel = 0;
            real outerFactor = 1;
            for (int o = 0; o < command[MARGINALS] - 2; o++) {
                int k = axis(command, o, OUTER_AXIS);
                int i = rest % axis(command, k, EXTENT);
                rest /= axis(command, k, EXTENT);
                line += placeOf(command, k, i) * axis(command, k, STRIDE);
                outerLevel += termOf(command, state, k, i, LEVEL);
                outerFactor *= termOf(command, state, k, i, FACTOR);
            }
            real mass = 0;
            real weighed = 0;
            int end = min(length, (piece % pieces + 1) * lanes * PIECE);
            for (int j = piece % pieces * lanes * PIECE + lane; j < end; j += 4 * lanes) {
                real cost[4];
                real exponent[4];
                real factor[4];
                real peak = top;
#pragma unroll
                for (int c = 0; c < 4; c++) {
                    // A column past the end repeats the last one, with no mass.
                    int column = min(j + c * lanes, length - 1);
                    cost[c] = costs[line + command[places + column] * stride];
                    exponent[c] = outerLevel + state[levels + column] - slope * cost[c];
                    factor[c] = state[factors + column] * (real) (1 - min(1, j + c * lanes - column));
                    peak = fmax(peak, exponent[c]);
                }
                if (peak > top) {
                    real scale = decay(costs, ceil(peak) - top);
                    top = ceil(peak);
                    sum *= scale;
                    lost *= scale;
                    costSum *= scale;
                    mass *= scale;
                    weighed *= scale;
                }
#pragma unroll
                for (int c = 0; c < 4; c++) {
                    real entry = factor[c] * decay(costs, top - exponent[c]);
                    mass += entry;
                    weighed += entry * allowed(cost[c]);
                }
            }
            // Kahan's sum of the pieces.
            real added = mass * outerFactor - lost;
            real next = sum + added;
            lost = next - sum - added;
            sum = next;
            costSum += weighed * outerFactor;
        }
        storePart(command, partials, split * lanes + lane, row, top, sum,
            SINGLE ? 0 : costSum / (real) command[MARGINALS]);
    }
}
