// For each point, the sum over the nodes (a, b, c) of a box of coefficient * q0^a q1^b q2^c, by Horner's rule. A
// work-item takes ITEM_POINTS points through TILE_LINES lines at once, so each coefficient that it loads serves several
// multiply-adds, and none of them waits for the one before. All the items of a work-group read the same coefficient.
// A part is a range of the planes a. Each piece of the cloud has its own coefficients.
kernel void sumPolynomial(global const int *restrict command, global const real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    markLaunch(command, report, get_global_id(0));
    int group = command[GROUP];
    int piece = get_group_id(0) / command[ROW_GROUPS] / command[PARTS];
    int origin = pieceField(command, piece, 0);
    int points = pieceField(command, piece, 1) - origin;
    int first = get_group_id(0) % command[ROW_GROUPS] * group * ITEM_POINTS + get_local_id(0);
    int part = get_group_id(0) / command[ROW_GROUPS] % command[PARTS];
    int lowest = part * axis(command, 0, SIZE) / command[PARTS];
    int planes = first < points ? (part + 1) * axis(command, 0, SIZE) / command[PARTS] - lowest : 0;
    int down = axis(command, 1, EXTENT);
    int length = axis(command, 2, SIZE) * TILE_LINES;

    real q0[ITEM_POINTS];
    real q1[ITEM_POINTS];
    real q2[ITEM_POINTS];
    real total[ITEM_POINTS];
#pragma unroll
    for (int p = 0; p < ITEM_POINTS; p++) {
        int slot = command[RATIOS] + origin + min(first + p * group, points - 1);
        q0[p] = state[slot];
        q1[p] = state[slot + command[SLOTS]];
        q2[p] = state[slot + 2 * command[SLOTS]];
        total[p] = 0;
    }
    // The coefficients are in the order in which they are read, from the highest powers down.
    int start = TABLES + piece * command[PIECE_LENGTH] + (axis(command, 0, SIZE) - lowest - planes) * down * length;
    for (int a = 0; a < planes; a++) {
        real plane[ITEM_POINTS];
#pragma unroll
        for (int p = 0; p < ITEM_POINTS; p++) {
            plane[p] = 0;
        }
        for (int b = 0; b < down; b++) {
            real line[TILE_LINES][ITEM_POINTS];
#pragma unroll
            for (int r = 0; r < TILE_LINES; r++) {
#pragma unroll
                for (int p = 0; p < ITEM_POINTS; p++) {
                    line[r][p] = 0;
                }
            }
            int from = start + (a * down + b) * length;
            for (int at = from; at < from + length; at += TILE_LINES) {
#pragma unroll
                for (int r = 0; r < TILE_LINES; r++) {
                    real coefficient = costs[at + r];
#pragma unroll
                    for (int p = 0; p < ITEM_POINTS; p++) {
                        line[r][p] = line[r][p] * q2[p] + coefficient;
                    }
                }
            }
#pragma unroll
            for (int r = 0; r < TILE_LINES; r++) {
#pragma unroll
                for (int p = 0; p < ITEM_POINTS; p++) {
                    plane[p] = plane[p] * q1[p] + line[r][p];
                }
            }
        }
#pragma unroll
        for (int p = 0; p < ITEM_POINTS; p++) {
            total[p] = total[p] * q0[p] + plane[p];
        }
    }
    for (int a = 0; a < lowest; a++) {
#pragma unroll
        for (int p = 0; p < ITEM_POINTS; p++) {
            total[p] *= q0[p];
        }
    }
#pragma unroll
    for (int p = 0; p < ITEM_POINTS; p++) {
        if (first + p * group < points) {
            partials[(piece * command[PARTS] + part) * command[RESULT_COUNT] + first + p * group] = total[p];
        }
    }
}
