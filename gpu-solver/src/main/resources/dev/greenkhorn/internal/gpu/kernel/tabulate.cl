// Writes the costs between the box's points on two axes as a table, in which the target's points are adjacent. A
// work-item computes TABLE_ROWS x TABLE_COLUMNS entries, as in a matrix product. It subtracts coordinates, since
// |x|^2 + |y|^2 - 2 x.y would cancel for near points.
kernel void tabulate(global const int *restrict command, global const real *restrict state,
        global real *restrict costs, global real *restrict partials, global real *restrict report) {
    int item = get_global_id(0);
    markLaunch(command, report, item);
    int rows = axis(command, command[TARGET], EXTENT);
    int columns = axis(command, command[INNER], EXTENT);
    int rowBlocks = (rows + TABLE_ROWS - 1) / TABLE_ROWS;
    int firstRow = item % rowBlocks * TABLE_ROWS;
    int firstColumn = item / rowBlocks * TABLE_COLUMNS;
    if (firstColumn < columns) {
        int own = axis(command, command[TARGET], TERMS) + firstRow;
        int other[TABLE_COLUMNS];
        real sum[TABLE_COLUMNS][TABLE_ROWS];
#pragma unroll
        for (int c = 0; c < TABLE_COLUMNS; c++) {
            other[c] = axis(command, command[INNER], TERMS) + min(firstColumn + c, columns - 1);
#pragma unroll
            for (int r = 0; r < TABLE_ROWS; r++) {
                sum[c][r] = 0;
            }
        }
        int slots = command[SLOTS];
        int end = field(command, COORDINATES + command[DIMENSION]);
        for (int at = field(command, COORDINATES); at < end; at += slots) {
            real x[TABLE_ROWS];
#pragma unroll
            for (int r = 0; r < TABLE_ROWS; r++) {
                x[r] = state[at + own + r];
            }
#pragma unroll
            for (int c = 0; c < TABLE_COLUMNS; c++) {
                real y = state[at + other[c]];
#pragma unroll
                for (int r = 0; r < TABLE_ROWS; r++) {
                    sum[c][r] = plusTerm(sum[c][r], x[r] - y);
                }
            }
        }
        // A column past the edge of the box repeats the last one. A row past it is of no use, and is not written.
#pragma unroll
        for (int r = 0; r < TABLE_ROWS; r++) {
            if (firstRow + r < rows) {
#pragma unroll
                for (int c = 0; c < TABLE_COLUMNS; c++) {
                    costs[command[TABLE] + min(firstColumn + c, columns - 1) * command[TABLE_STRIDE] + firstRow + r] =
                        state[EDGE_WEIGHT] * finish(sum[c][r]);
                }
            }
        }
    }
}
