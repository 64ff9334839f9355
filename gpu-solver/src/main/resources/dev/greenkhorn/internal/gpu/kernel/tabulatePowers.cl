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
            real powers = 0;
            for (int at = field(command, COORDINATES); at < end; at += slots) {
                powers += powerOfShare(costs, fabs(state[at + own] - state[at + other]), sum, state[ORDER]);
            }
            cost = sum * powerInRange(costs, powers, 1 / state[ORDER]);
        }
        costs[command[TABLE] + column * command[TABLE_STRIDE] + row] =
            state[EDGE_WEIGHT] * powerOf(costs, cost, state[COST_POWER]);
    }
}
