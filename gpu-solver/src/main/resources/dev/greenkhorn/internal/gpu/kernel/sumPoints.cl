// The exponent at the centre of a tile, for the row at (x, y, z), if the tile's levels lay on their fitted plane.
static real tileEstimate(global const real *state, int tile, real slope, real x, real y, real z) {
    return state[tile + HEIGHT] - slope * (term(x - state[tile + CENTRE])
        + term(y - state[tile + CENTRE + 1]) + term(z - state[tile + CENTRE + 2]));
}

// How far the exponent can rise above that along one dimension.
static real tileRise(global const real *state, int tile, real slope, int d, real x) {
    return fabs(state[tile + TILT + d] + 2 * slope * (x - state[tile + CENTRE + d])) * state[tile + HALF_WIDTH + d];
}

// No exponent in the tile is above this. boundTiles.cl derives it. The last term allows for rounding.
static real tileBound(global const real *state, int tile, real slope, real x, real y, real z) {
    real estimate = tileEstimate(state, tile, slope, x, y, z);
    real rise = tileRise(state, tile, slope, 0, x) + tileRise(state, tile, slope, 1, y)
        + tileRise(state, tile, slope, 2, z);
    return estimate + rise + BOUND_SLACK * (fabs(estimate) + rise + fabs(state[tile + HEIGHT]));
}

// Two marginals, with costs computed from the points. A work-item holds ROWS rows in registers, and sums every
// PARTS-th tile of columns. All items of a work-group read the same columns, which the cache broadcasts, so the kernel
// needs no local memory and no barrier. A block of ROWS x BLOCK entries is a tile of a matrix product: each
// coordinate that is loaded serves several entries, and each row takes one maximum for the block.
kernel void sumPoints(global const int *restrict command, global const real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    markLaunch(command, report, get_global_id(0));
    int target = command[TARGET];
    int rows = axis(command, target, EXTENT);
    int columns = axis(command, 1 - target, EXTENT);
    int slots = command[SLOTS];
    int part = get_group_id(0) / command[ROW_GROUPS];
    int firstRow = (get_group_id(0) % command[ROW_GROUPS] * command[GROUP] + get_local_id(0)) * ROWS;
    int coordinates = field(command, COORDINATES) + axis(command, 1 - target, TERMS);
    int levels = field(command, LEVEL) + axis(command, 1 - target, TERMS);
    int factors = field(command, FACTOR) + axis(command, 1 - target, TERMS);
    int dimension = FEW_DIMENSIONS ? 3 : command[DIMENSION];
    real slope = state[SLOPE] * state[EDGE_WEIGHT];

    if (firstRow < rows) {
        int own[ROWS];
        real x[ROWS][3];
        real top[ROWS];
        real least[ROWS];
        real sum[ROWS];
        real lost[ROWS];
        real costSum[ROWS];
#pragma unroll
        for (int r = 0; r < ROWS; r++) {
            own[r] = field(command, COORDINATES) + slotOf(command, target, min(firstRow + r, rows - 1));
            x[r][0] = state[own[r]];
            x[r][1] = state[own[r] + slots];
            x[r][2] = state[own[r] + 2 * slots];
            top[r] = EMPTY;
            least[r] = EMPTY;
            sum[r] = 0;
            lost[r] = 0;
            costSum[r] = 0;
        }

        // A row's largest exponent is at least its largest in the most promising tile.
        int boundedTiles = SKIPS_TILES ? command[BOUNDED_TILES] : 0;
        int promising = 0;
        real highest = EMPTY;
        for (int tile = 0; tile < boundedTiles; tile++) {
            real estimate =
                tileEstimate(state, command[BOUNDS] + tile * BOUND_FIELDS, slope, x[0][0], x[0][1], x[0][2]);
            promising = estimate > highest ? tile : promising;
            highest = fmax(highest, estimate);
        }
        int sampled = SKIPS_TILES ? min(columns, min(promising + 1, boundedTiles) * TILE) : 0;
        for (int j = promising * TILE; j < sampled; j++) {
#pragma unroll
            for (int r = 0; r < ROWS; r++) {
                real distance = term(x[r][0] - state[coordinates + j]) + term(x[r][1] - state[coordinates + slots + j])
                    + term(x[r][2] - state[coordinates + 2 * slots + j]);
                least[r] = fmax(least[r], state[levels + j] - slope * distance);
            }
        }

        for (int tile = part; tile * TILE < columns; tile += command[PARTS]) {
            real margin = 0;
            if (boundedTiles > 0) {
                margin = EMPTY;
#pragma unroll
                for (int r = 0; r < ROWS; r++) {
                    margin = fmax(margin, state[NEGLIGIBLE] - fmax(least[r], top[r])
                        + tileBound(state, command[BOUNDS] + tile * BOUND_FIELDS, slope, x[r][0], x[r][1], x[r][2]));
                }
            }
            int end = margin < 0 ? 0 : min(columns, (tile + 1) * TILE);

            // One accumulator for each column of a block, so that no addition waits for another.
            real masses[ROWS][BLOCK];
            real weighed[ROWS][BLOCK];
#pragma unroll
            for (int r = 0; r < ROWS; r++) {
#pragma unroll
                for (int c = 0; c < BLOCK; c++) {
                    masses[r][c] = 0;
                    weighed[r][c] = 0;
                }
            }
            // The slots after the last column are empty up to a multiple of BLOCK, so the loop has no tail.
            for (int j = tile * TILE; j < end; j += BLOCK) {
                real cost[ROWS][BLOCK];
#pragma unroll
                for (int c = 0; c < BLOCK; c++) {
                    real y0 = state[coordinates + j + c];
                    real y1 = state[coordinates + slots + j + c];
                    real y2 = state[coordinates + 2 * slots + j + c];
#pragma unroll
                    for (int r = 0; r < ROWS; r++) {
                        cost[r][c] = plusTerm(plusTerm(term(x[r][0] - y0), x[r][1] - y1), x[r][2] - y2);
                    }
                }
                for (int d = 3; d < dimension; d++) {
#pragma unroll
                    for (int r = 0; r < ROWS; r++) {
                        real coordinate = state[own[r] + d * slots];
#pragma unroll
                        for (int c = 0; c < BLOCK; c++) {
                            cost[r][c] = plusTerm(cost[r][c], coordinate - state[coordinates + d * slots + j + c]);
                        }
                    }
                }
#pragma unroll
                for (int r = 0; r < ROWS; r++) {
                    real exponent[BLOCK];
                    real peak = top[r];
#pragma unroll
                    for (int c = 0; c < BLOCK; c++) {
                        cost[r][c] = finish(cost[r][c]);
                        exponent[c] = state[levels + j + c] - slope * cost[r][c];
                        peak = fmax(peak, exponent[c]);
                    }
                    if (peak > top[r]) {
                        // A whole number is seldom passed again, so the sums are seldom scaled.
                        real scale = decay(costs, ceil(peak) - top[r]);
                        top[r] = ceil(peak);
                        sum[r] *= scale;
                        lost[r] *= scale;
                        costSum[r] *= scale;
#pragma unroll
                        for (int c = 0; c < BLOCK; c++) {
                            masses[r][c] *= scale;
                            weighed[r][c] *= scale;
                        }
                    }
#pragma unroll
                    for (int c = 0; c < BLOCK; c++) {
                        real mass = state[factors + j + c] * decay(costs, top[r] - exponent[c]);
                        masses[r][c] += mass;
                        weighed[r][c] += mass * (FORMULA == INVERSE_ROOT ? allowed(cost[r][c]) : cost[r][c]);
                    }
                }
            }

            // Kahan's sum of the tiles.
#pragma unroll
            for (int r = 0; r < ROWS; r++) {
                real added = 0 - lost[r];
                real tileCost = 0;
#pragma unroll
                for (int c = 0; c < BLOCK; c++) {
                    added += masses[r][c];
                    tileCost += weighed[r][c];
                }
                real next = sum[r] + added;
                lost[r] = next - sum[r] - added;
                sum[r] = next;
                costSum[r] += tileCost;
            }
        }

#pragma unroll
        for (int r = 0; r < ROWS; r++) {
            if (firstRow + r < rows) {
                storePart(command, partials, part, firstRow + r, top[r], sum[r],
                    SINGLE ? 0 : costSum[r] * state[EDGE_WEIGHT] * 0.5);
            }
        }
    }
}
