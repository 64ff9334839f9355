// x^q for q > 0 and x from 1e-29 to 1e29. A result below 1e-37 may be 0, and one above 1e37 may be infinite.
static real powerInRange(global const real *costs, real x, real q) {
    real result = 1;
    int factors = (int) fmin(q, 8.0);
    if (factors == q) {
        for (int k = 0; k < factors; k++) {
            result *= x;
        }
    } else {
        result = expOf(costs, q * logOfSum(x, 0));
    }
    return result;
}

// x^q for q > 0 and x from 0 to infinity. Square roots bring x and the result into range, and squares undo them.
static real powerOf(global const real *costs, real x, real q) {
    int roots = (fabs((real) exponentOf(x)) + 1) * fmax(q, 1.0) < 90 ? 0 : SINGLE ? 1 : 4;
    real result = x;
    for (int k = 0; k < roots; k++) {
        result = sqrt(result);
    }
    result = powerInRange(costs, fmin(fmax(result, 1.0e-29), 1.0e29), q);
    for (int k = 0; k < roots; k++) {
        result *= result;
    }
    return x == 0 ? x : x < FORBIDDEN ? result : x;
}

// Writes the same table as the tabulate kernel, for a Minkowski distance or for a cost that is raised to a power. The
// powers take far longer than the reading of the points, so a work-item computes one entry.
kernel void tabulatePowers(global const int *restrict command, global const real *restrict state,
        global real *restrict costs, global real *restrict partials, global real *restrict report) {
    int item = get_global_id(0);
    markLaunch(command, report, item);
    int rows = axis(command, command[TARGET], EXTENT);
    int row = item % rows;
    int column = item / rows;
    if (column < axis(command, command[INNER], EXTENT)) {
        int own = axis(command, command[TARGET], TERMS) + row;
        int other = axis(command, command[INNER], TERMS) + column;
        int slots = command[SLOTS];
        int end = field(command, COORDINATES + command[DIMENSION]);
        real sum = 0;
        for (int at = field(command, COORDINATES); at < end; at += slots) {
            real difference = state[at + own] - state[at + other];
            sum = FORMULA == MINKOWSKI ? fmax(sum, fabs(difference)) : plusTerm(sum, difference);
        }
        real cost = finish(sum);
        if (FORMULA == MINKOWSKI) {
            // Each difference is raised as a share of the largest, so that no order takes it out of range.
            real powers = 0;
            for (int at = field(command, COORDINATES); at < end; at += slots) {
                real gap = fabs(state[at + own] - state[at + other]);
                real share = gap < sum ? fmin(gap / sum, 1.0) : 1;
                powers += powerInRange(costs, fmax(share, 1.0e-29), state[ORDER]);
            }
            cost = sum * powerInRange(costs, powers, 1 / state[ORDER]);
        }
        costs[command[TABLE] + column * command[TABLE_STRIDE] + row] =
            state[EDGE_WEIGHT] * powerOf(costs, cost, state[COST_POWER]);
    }
}
