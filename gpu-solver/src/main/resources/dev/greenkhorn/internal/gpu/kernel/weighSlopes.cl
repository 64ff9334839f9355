// Multiplies each mass of a block by the factor that all the coordinates of the cost's slope share, or by 0 at a kink.
// After the masses it leaves each pair's sum of terms, which for a Chebyshev or Minkowski distance is its largest
// difference. A work-item takes one entry.
kernel void weighSlopes(global const int *restrict command, global const real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    int item = get_global_id(0);
    markLaunch(command, report, item);
    int rows = axis(command, 0, EXTENT);
    int entries = rows * axis(command, 1, EXTENT);
    if (item < entries) {
        int own = axis(command, 0, TERMS) + item % rows;
        int other = axis(command, 1, TERMS) + item / rows;
        int slots = command[SLOTS];
        int end = field(command, COORDINATES + command[DIMENSION]);
        real sum = 0;
        for (int at = field(command, COORDINATES); at < end; at += slots) {
            real difference = state[at + own] - state[at + other];
            sum = FORMULA == MINKOWSKI ? fmax(sum, fabs(difference)) : plusTerm(sum, difference);
        }
        real cost = finish(sum);
        real slope = FORMULA == ROOT ? 0.5 / cost : FORMULA == INVERSE_ROOT ? -0.5 * cost / sum
            : FORMULA == ARC ? 0.5 / sqrt(sum * (4 - sum)) : 1;
        if (FORMULA == CHEBYSHEV) {
            // Coordinates that tie for the largest difference share the slope equally.
            int ties = 0;
            for (int at = field(command, COORDINATES); at < end; at += slots) {
                ties += fabs(state[at + own] - state[at + other]) < sum ? 0 : 1;
            }
            slope = 1 / (real) ties;
        }
        if (FORMULA == MINKOWSKI) {
            real powers = 0;
            for (int at = field(command, COORDINATES); at < end; at += slots) {
                powers += powerOfShare(costs, fabs(state[at + own] - state[at + other]), sum, state[ORDER]);
            }
            real root = powerInRange(costs, powers, 1 / state[ORDER]);
            cost = sum * root;
            slope = root / powers;
        }
        real power = state[COST_POWER];
        if (power != 1) {
            slope *= power * (powerOf(costs, cost, power) / cost);
        }
        real weighed = partials[item] * slope;
        partials[item] = fabs(slope) < FORBIDDEN ? weighed : 0;
        partials[entries + item] = sum;
    }
}
