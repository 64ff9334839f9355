// Writes the costs between the box's points on two axes as a table, in which the target's points are adjacent. A
// work-item computes 4 x 4 entries, as in a matrix product. It subtracts coordinates, since |x|^2 + |y|^2 - 2 x.y would
// cancel for near points.
kernel void tabulate(global const int *restrict command, global const real *restrict state,
        global real *restrict costs, global real *restrict partials, global real *restrict report) {
    int item = get_global_id(0);
    markLaunch(command, report, item);
    int rows = axis(command, command[TARGET], EXTENT);
    int columns = axis(command, command[INNER], EXTENT);
    int firstRow = item % ((rows + 3) / 4) * 4;
    int firstColumn = item / ((rows + 3) / 4) * 4;
    if (firstColumn < columns) {
        int own[4];
        int other[4];
        real sum[4][4];
#pragma unroll
        for (int r = 0; r < 4; r++) {
            own[r] = slotOf(command, command[TARGET], min(firstRow + r, rows - 1));
            other[r] = slotOf(command, command[INNER], min(firstColumn + r, columns - 1));
#pragma unroll
            for (int c = 0; c < 4; c++) {
                sum[r][c] = 0;
            }
        }
        int slots = command[SLOTS];
        int end = field(command, COORDINATES + command[DIMENSION]);
        for (int at = field(command, COORDINATES); at < end; at += slots) {
#pragma unroll
            for (int c = 0; c < 4; c++) {
#pragma unroll
                for (int r = 0; r < 4; r++) {
                    sum[r][c] += term(state[at + own[r]] - state[at + other[c]]);
                }
            }
        }
        // An entry past an edge of the box repeats the last one, and is written to the same place by the same item.
#pragma unroll
        for (int c = 0; c < 4; c++) {
            int line = command[TABLE] + min(firstColumn + c, columns - 1) * command[TABLE_STRIDE];
#pragma unroll
            for (int r = 0; r < 4; r++) {
                costs[line + min(firstRow + r, rows - 1)] = state[EDGE_WEIGHT] * finish(sum[r][c]);
            }
        }
    }
}
