// Takes the exponentials that a latent grid's sums start from, with a work-group for each piece of a cloud. To spread,
// they are the weights of the piece's points. To gather, they are the coefficients of the box's nodes, in the order in
// which sumPolynomial reads them. Each piece has its own top, which is taken out of them.
static real exponentInPiece(global const int *command, global const real *state, int piece, int i) {
    real exponent = EMPTY;
    if (command[GATHERS] == 0) {
        int point = pieceField(command, piece, 0) + i;
        exponent = state[command[INPUTS] + point] + pointTerm(command, state, piece, point);
    } else {
        int length = axis(command, 2, SIZE);
        int down = axis(command, 1, EXTENT);
        int place = command[PIECE_LENGTH] - 1 - i;
        int a = place / TILE_LINES / length / down;
        int b = place / TILE_LINES / length % down * TILE_LINES + place % TILE_LINES;
        int c = place / TILE_LINES % length;
        if (b < axis(command, 1, SIZE)) {
            exponent = state[command[INPUTS] + nodeOf(command, a, b, c)] + nodeTerm(state, piece, a, b, c);
        }
    }
    return exponent;
}

kernel void weighPieces(global const int *restrict command, global real *restrict state,
        global real *restrict costs, global real *restrict partials, global real *restrict report) {
    local real tops[MAX_GROUP];
    markLaunch(command, report, get_global_id(0));
    int item = get_local_id(0);
    int group = command[PIECE_GROUP];
    int piece = get_group_id(0);
    int from = pieceField(command, piece, 0);
    int points = pieceField(command, piece, 1) - from;
    int count = command[GATHERS] == 0 ? points : command[PIECE_LENGTH];
    real top = EMPTY;
    for (int i = item; i < count; i += group) {
        top = fmax(top, exponentInPiece(command, state, piece, i));
    }
    tops[item] = top;
    barrier(CLK_LOCAL_MEM_FENCE);
    for (int other = 0; other < group; other++) {
        top = fmax(top, tops[other]);
    }
    if (item == 0) {
        state[FIELDS + piece * PIECE_FIELDS + PIECE_TOP] = top;
    }
    int start = TABLES + (command[GATHERS] == 0 ? from : piece * count);
    for (int i = item; i < count; i += group) {
        costs[start + i] = wideExp(costs, exponentInPiece(command, state, piece, i) - top, weightLift());
    }
    // The ratios are the same for every box, so only the first computes them.
    int ratios = command[NEW_RATIOS] == 1 ? 3 * points : 0;
    for (int i = item; i < ratios; i += group) {
        int slot = i / points * command[SLOTS] + from + i % points;
        state[command[RATIOS] + slot] = wideExp(costs, 2 * state[SLOPE] * state[command[OFFSETS] + slot], 0);
    }
}
