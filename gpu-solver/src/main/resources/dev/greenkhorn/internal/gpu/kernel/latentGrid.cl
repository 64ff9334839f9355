// How the latent grid's kernels read a box of nodes and the pieces of a cloud. Lengths are in steps of the grid. Let a
// point be c + u, with c the centre of its piece, and a node z + t, with z the first node of the box. Then their
// Gaussian's logarithm is pointTerm + nodeTerm + 2 alpha u.t, and the last is a product of powers of the ratios.

// Weights and coefficients are scaled by 2 to this power, which centres their products in a real's range.
static int weightLift() {
    return SINGLE ? 44 : 505;
}

// The place of a piece's first point if end is 0, and the place after its last if it is 1.
static int pieceField(global const int *command, int piece, int end) {
    return command[PIECE_LIST + piece + end];
}

// -alpha |u|^2 - 2 alpha u.(c - z)
static real pointTerm(global const int *command, global const real *state, int piece, int point) {
    real sum = 0;
#pragma unroll
    for (int d = 0; d < 3; d++) {
        real offset = state[command[OFFSETS] + d * command[SLOTS] + point];
        sum -= offset * (offset + 2 * state[FIELDS + piece * PIECE_FIELDS + d]);
    }
    return state[SLOPE] * sum;
}

// -alpha |c - z - t|^2
static real nodeTerm(global const real *state, int piece, int a, int b, int c) {
    real x = state[FIELDS + piece * PIECE_FIELDS] - a;
    real y = state[FIELDS + piece * PIECE_FIELDS + 1] - b;
    real z = state[FIELDS + piece * PIECE_FIELDS + 2] - c;
    return 0 - state[SLOPE] * (x * x + y * y + z * z);
}

// The number of a box's node in the whole grid.
static int nodeOf(global const int *command, int a, int b, int c) {
    return command[FIRST_NODE] + a * axis(command, 0, PLACES) + b * axis(command, 1, PLACES) + c;
}
