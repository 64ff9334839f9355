// Multiplies the two factors that shiftLines made. A work-item holds a tile of PRODUCT_ROWS x PRODUCT_COLUMNS sums in
// registers. Adjacent items take adjacent columns of the same rows, so their loads are shared or consecutive. Each
// product of a batch starts a new row of tiles. What a tile holds beyond its product's last line is not stored.
kernel void multiplyFactors(global const int *restrict command, global real *restrict state,
        global const real *restrict costs, global const real *restrict partials, global real *restrict report) {
    int item = get_global_id(0);
    markLaunch(command, report, item);
    int rows = command[BATCH_ROWS];
    int columns = command[BATCH_COLUMNS];
    int down = (rows + PRODUCT_ROWS - 1) / PRODUCT_ROWS;
    int across = (columns + PRODUCT_COLUMNS - 1) / PRODUCT_COLUMNS;
    int strip = command[FIRST_LINE] + item / across;
    int batch = strip / down;
    int top = strip % down * PRODUCT_ROWS;
    int row = batch * rows + top;
    int column = item % across * PRODUCT_COLUMNS;
    if (strip < command[END_LINE]) {
        real sum[PRODUCT_ROWS][PRODUCT_COLUMNS];
#pragma unroll
        for (int r = 0; r < PRODUCT_ROWS; r++) {
#pragma unroll
            for (int c = 0; c < PRODUCT_COLUMNS; c++) {
                sum[r][c] = 0;
            }
        }
        int height = command[LEFT_WIDTH];
        int width = command[FACTOR_WIDTH];
        int start = command[FACTOR_START] + batch * columns + column;
        int length = command[LINE_LENGTH];
        for (int k = 1; k <= length; k++) {
            real right[PRODUCT_COLUMNS];
#pragma unroll
            for (int c = 0; c < PRODUCT_COLUMNS; c++) {
                right[c] = partials[start + k * width + c];
            }
#pragma unroll
            for (int r = 0; r < PRODUCT_ROWS; r++) {
                real left = partials[row + k * height + r];
#pragma unroll
                for (int c = 0; c < PRODUCT_COLUMNS; c++) {
                    sum[r][c] += left * right[c];
                }
            }
        }
        int corner = command[TABLE] + row * command[TABLE_STRIDE] + column;
#pragma unroll
        for (int r = 0; r < PRODUCT_ROWS; r++) {
#pragma unroll
            for (int c = 0; c < PRODUCT_COLUMNS; c++) {
                if ((top + r < rows) & (column + c < columns)) {
                    state[corner + r * command[TABLE_STRIDE] + c] = sum[r][c];
                }
            }
        }
    }
}
