// For each node (a, b, c) of a box, the sum over a piece's points of weight * q0^a q1^b q2^c. It is a matrix product,
// at one multiply-add for each point and node. A work-item holds a tile of TILE_LINES x TILE_NODES nodes of one plane
// in registers, and its work-group computes the points' powers into local memory.
//
// A tile may reach past the box. Its sums there may overflow, and nobody reads them.
kernel void sumMoments(global const int *restrict command, global const real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    local real panel[PANEL];
    markLaunch(command, report, get_global_id(0));
    int item = get_local_id(0);
    int group = command[GROUP];
    int lanes = command[PARTS];
    int across = axis(command, 2, EXTENT);
    int down = axis(command, 1, EXTENT);
    int tiles = axis(command, 0, EXTENT) * down * across;
    int lane = item / (group / lanes);
    int tile = get_group_id(0) % command[ROW_GROUPS] * (group / lanes) + item % (group / lanes);
    int piece = get_group_id(0) / command[ROW_GROUPS];
    int planeLead = axis(command, 0, START) + tile / across / down;
    int lineLead = axis(command, 1, START) + tile / across % down;
    int nodeLead = axis(command, 2, START) + tile % across;
    int powers = command[POWERS];
    int depth = PANEL / powers;
    int last = pieceField(command, piece, 1);

    real sum[TILE_LINES][TILE_NODES];
#pragma unroll
    for (int r = 0; r < TILE_LINES; r++) {
#pragma unroll
        for (int c = 0; c < TILE_NODES; c++) {
            sum[r][c] = 0;
        }
    }
    for (int first = pieceField(command, piece, 0); first < last; first += depth) {
        int count = min(depth, last - first);
        // Each point has the powers within a tile, at fixed places, and then those at which each axis's tiles start.
        for (int e = item; e < 3 * count; e += group) {
            int d = e / count;
            int side = axis(command, d, STRIDE);
            int along = axis(command, d, EXTENT);
            int within = e % count * powers + d + d / 2 * (TILE_LINES - 1);
            int leads = e % count * powers + axis(command, d, START);
            real ratio = state[command[RATIOS] + d * command[SLOTS] + first + e % count];
            real weight = costs[TABLES + first + e % count];
            real power = 1;
            for (int i = 0; i < side; i++) {
                panel[within + i] = power;
                power *= ratio;
            }
            real lead = d == 0 ? weight : 1;
            for (int t = 0; t < along; t++) {
                panel[leads + t] = lead;
                lead *= power;
            }
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        int end = tile < tiles ? count * powers : 0;
        for (int at = lane * powers; at < end; at += lanes * powers) {
            real corner = panel[at + planeLead] * panel[at + lineLead] * panel[at + nodeLead];
            real line[TILE_LINES];
#pragma unroll
            for (int r = 0; r < TILE_LINES; r++) {
                line[r] = r == 0 ? corner : corner * panel[at + (1 + r)];
            }
#pragma unroll
            for (int c = 0; c < TILE_NODES; c++) {
                real power = panel[at + (1 + TILE_LINES + c)];
#pragma unroll
                for (int r = 0; r < TILE_LINES; r++) {
                    sum[r][c] += line[r] * power;
                }
            }
        }
        barrier(CLK_LOCAL_MEM_FENCE);
    }
    if (tile < tiles) {
        int part = (piece * lanes + lane) * command[RESULT_COUNT] + tile;
#pragma unroll
        for (int r = 0; r < TILE_LINES; r++) {
#pragma unroll
            for (int c = 0; c < TILE_NODES; c++) {
                partials[part + (r * TILE_NODES + c) * tiles] = sum[r][c];
            }
        }
    }
}
