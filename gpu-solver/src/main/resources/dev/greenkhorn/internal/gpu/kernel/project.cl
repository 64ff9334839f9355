// Step 4 of Algorithm 1: a work-item takes its log-ratio x from the potential of one point of the batch. It also writes
// the point's term times e^-x - 1 to the batch's slots, whose sums are then the other marginals' gains (B.11).
kernel void project(global const int *restrict command, global real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    int b = get_global_id(0);
    markLaunch(command, report, b);
    int k = command[TARGET];
    int count = axis(command, k, EXTENT);
    int copy = axis(command, k, TERMS) + b;
    if (b < (count + PADDING - 1) / PADDING * PADDING) {
        int slot = slotOf(command, k, min(b, count - 1));
        int copied = command[COPIED_DIMENSIONS];
        for (int d = 0; d < copied; d++) {
            state[field(command, COORDINATES + d) + copy] = state[field(command, COORDINATES + d) + slot];
        }
        state[field(command, LEVEL) + copy] = EMPTY;
        state[field(command, FACTOR) + copy] = 0;
        if (b < count) {
            real ratio = state[field(command, RATIO) + slot];
            real level = state[field(command, LEVEL) + slot];
            real factor = state[field(command, FACTOR) + slot];
            // The host keeps its own copy of the potentials by this.
            report[command[BATCH_REPORT] + b] = ratio;

            // A point with no partner stays as it is.
            real x = ratio > EMPTY / 2 ? ratio : 0;
            real whole = ceil(0 - x * LOG2_E);
            real moved = factor * decay(costs, fmax(0.0, whole + x * LOG2_E));
            int exponent = exponentOf(moved);
            // Where x is 0 the gain is exactly 0, so the term must not take even a rounding.
            real newLevel = x == 0 ? level : level + whole + (real) exponent;
            real newFactor = x == 0 ? factor : moved * powerOfTwo(0 - exponent);
            state[field(command, LEVEL) + slot] = newLevel;
            state[field(command, FACTOR) + slot] = newFactor;

            // For x < 0 the factor e^-x - 1 may overflow, so the new term is taken times 1 - e^x.
            real change = expMinusOne(costs, 0 - fabs(x)) * (x < 0 ? 0 - newFactor : factor);
            int size = exponentOf(change);
            state[field(command, LEVEL) + copy] = x == 0 ? EMPTY : (x < 0 ? newLevel : level) + (real) size;
            state[field(command, FACTOR) + copy] = change * powerOfTwo(0 - size);

            // The slice is scaled, and its rounding with it.
            real peak = state[field(command, PEAK) + slot] - x;
            real room = fmin(state[FALL] - peak, state[RISE] - fabs(x));
            state[field(command, PEAK) + slot] = fmax(peak, ratio - x);
            state[field(command, RATIO) + slot] = room > 0 ? ratio - x : RUINED;
        }
    }
}
