// Bounds the exponents of each tile of columns under a squared distance in three dimensions, so that sumPoints can skip
// the tiles that add nothing. Let a tile lie in the box c +- h, with u = y - c. For any tilt g,
//
//     level - slope |x - y|^2  <=  max(level - slope |u|^2 - g.u) + |g + 2 slope (x - c)|.h - slope |x - c|^2.
//
// The maximum is the tile's height. With g fitted to the levels by least squares, the bound is loose only in second
// order. A work-item takes one tile.
kernel void boundTiles(global const int *restrict command, global real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    int tile = get_global_id(0);
    markLaunch(command, report, tile);
    if (tile < command[BOUNDED_TILES]) {
        int k = 1 - command[TARGET];
        int first = tile * TILE;
        int end = min(axis(command, k, EXTENT), first + TILE);
        real slope = state[SLOPE] * state[EDGE_WEIGHT];
        real low[3];
        real high[3];
        real mean[3];
        real centre[3];
        real covariance[3][3];
        real moment[3];
#pragma unroll
        for (int d = 0; d < 3; d++) {
            low[d] = FORBIDDEN;
            high[d] = 0 - FORBIDDEN;
            mean[d] = 0;
            moment[d] = 0;
#pragma unroll
            for (int e = 0; e < 3; e++) {
                covariance[d][e] = 0;
            }
        }
        for (int j = first; j < end; j++) {
#pragma unroll
            for (int d = 0; d < 3; d++) {
                real y = termOf(command, state, k, j, COORDINATES + d);
                low[d] = fmin(low[d], y);
                high[d] = fmax(high[d], y);
                mean[d] += y / (real) (end - first);
            }
        }
        // The fit is made in units of the box's size, which keeps the determinant within range.
        real size = fmax(fmax(high[0] - low[0], high[1] - low[1]), fmax(high[2] - low[2], 1.0e-15));
#pragma unroll
        for (int d = 0; d < 3; d++) {
            centre[d] = (low[d] + high[d]) * 0.5;
        }
        for (int j = first; j < end; j++) {
            real value = termOf(command, state, k, j, LEVEL) - termOf(command, state, k, first, LEVEL);
            real u[3];
#pragma unroll
            for (int d = 0; d < 3; d++) {
                real y = termOf(command, state, k, j, COORDINATES + d);
                value -= slope * (y - centre[d]) * (y - centre[d]);
                u[d] = (y - mean[d]) / size;
            }
#pragma unroll
            for (int d = 0; d < 3; d++) {
                moment[d] += u[d] * value;
#pragma unroll
                for (int e = 0; e < 3; e++) {
                    covariance[d][e] += u[d] * u[e];
                }
            }
        }

        // Gaussian elimination. The ridge covers a cloud that is flat in some direction.
        real a = covariance[0][0] + 0.001;
        real p = covariance[0][1] / a;
        real q = covariance[0][2] / a;
        real b = covariance[1][1] + 0.001 - p * covariance[0][1];
        real s = (covariance[1][2] - p * covariance[0][2]) / b;
        real second = moment[1] - p * moment[0];
        real tilt[3];
        tilt[2] = (moment[2] - q * moment[0] - s * second) / (covariance[2][2] + 0.001 - q * q * a - s * s * b);
        tilt[1] = second / b - s * tilt[2];
        tilt[0] = moment[0] / a - p * tilt[1] - q * tilt[2];

        int bound = command[BOUNDS] + tile * BOUND_FIELDS;
#pragma unroll
        for (int d = 0; d < 3; d++) {
            // Any finite tilt gives a true bound.
            tilt[d] = fmin(fmax(tilt[d] / size, -1.0e20), 1.0e20);
            state[bound + CENTRE + d] = centre[d];
            state[bound + HALF_WIDTH + d] = fmax(high[d] - centre[d], centre[d] - low[d]);
            state[bound + TILT + d] = tilt[d];
        }
        real height = EMPTY;
        for (int j = first; j < end; j++) {
            real value = termOf(command, state, k, j, LEVEL);
#pragma unroll
            for (int d = 0; d < 3; d++) {
                real offset = termOf(command, state, k, j, COORDINATES + d) - centre[d];
                value -= (slope * offset + tilt[d]) * offset;
            }
            height = fmax(height, value);
        }
        state[bound + HEIGHT] = height;
    }
}
