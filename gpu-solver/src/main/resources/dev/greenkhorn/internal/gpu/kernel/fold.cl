// Projects a point onto its weight: its term becomes the weight over its row's sum.
static void balance(global const int *command, global real *state, int slot, real top, real sum) {
    real factor = state[field(command, WEIGHT_FACTOR) + slot] / fmax(sum, 1.0e-30);
    int exponent = exponentOf(factor);
    real level = state[field(command, WEIGHT_LEVEL) + slot] - top + (real) exponent;
    real normal = factor * powerOfTwo(0 - exponent);
    state[field(command, LEVEL) + slot] = top > EMPTY / 2 ? level : EMPTY;
    state[field(command, FACTOR) + slot] = top > EMPTY / 2 ? normal : 0;
}

// log(e^x + factor 2^level), which is the update of the paper's Appendix B. RUINED if cancellation has left nothing.
static real gained(global const real *costs, real x, real level, real factor) {
    real gap = x * LOG2_E - level;
    real smaller = decay(costs, fabs(gap));
    real kept = gap > 0 ? 1 : smaller;
    real added = factor * (gap > 0 ? smaller : 1);
    real after = (gap > 0 ? x : level * LN_2) + logOfSum(kept, added);
    return kept + added > 1.0e-29 ? after : RUINED;
}

// Merges the parts of each row's sum with what earlier boxes gave. Once the sum is whole, the same work-item applies
// it to the point's potential or marginal, as the command's ACTION says.
kernel void fold(global const int *restrict command, global real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    int row = get_global_id(0);
    markLaunch(command, report, row);
    int target = command[TARGET];
    int rows = axis(command, target, EXTENT);
    if (row < rows) {
        int result = axis(command, target, TERMS) + row;
        real earlierTop = EMPTY;
        real sum = 0;
        real costSum = 0;
        if (command[CONTINUES] == 1) {
            earlierTop = state[field(command, TOP) + result];
            sum = state[field(command, SUM) + result];
            costSum = state[field(command, COST_SUM) + result];
        }
        int parts = command[PARTS];
        real top = earlierTop;
        for (int part = 0; part < parts; part++) {
            top = fmax(top, partials[3 * part * rows + row]);
        }
        sum *= decay(costs, top - earlierTop);
        costSum *= decay(costs, top - earlierTop);
        real lost = 0;
        for (int part = 0; part < parts; part++) {
            real scale = decay(costs, top - partials[3 * part * rows + row]);
            real added = partials[(3 * part + 1) * rows + row] * scale - lost;
            real next = sum + added;
            lost = next - sum - added;
            sum = next;
            costSum += partials[(3 * part + 2) * rows + row] * scale;
        }
        state[field(command, TOP) + result] = top;
        state[field(command, SUM) + result] = sum;
        state[field(command, COST_SUM) + result] = costSum;

        int slot = slotOf(command, target, row);
        if (command[ACTION] == BALANCE) {
            balance(command, state, slot, top, sum);
        }
        if (command[ACTION] >= GAIN) {
            // The row's sum over the point's weight is factor 2^level.
            real level = top + state[field(command, LEVEL) + slot] + state[SHIFT]
                - state[field(command, WEIGHT_LEVEL) + slot];
            real factor = sum * state[field(command, FACTOR) + slot] / state[field(command, WEIGHT_FACTOR) + slot];
            real before = state[field(command, RATIO) + slot];
            real peak = state[field(command, PEAK) + slot];
            real x = command[ACTION] == GAIN ? before : EMPTY;
            real after = gained(costs, x, level, factor);
            real counted = fmin(top - EMPTY / 2, fabs(sum));
            x = counted > 0 ? after : x;
            peak = command[ACTION] == GAIN ? peak : x;
            // An entry carries the rounding of its peak, so one that has moved far from it must be summed afresh.
            real room = fmin(x - peak + state[FALL], peak - x + state[RISE]);
            state[field(command, RATIO) + slot] = room > 0 ? x : RUINED;
            state[field(command, PEAK) + slot] = fmax(peak, x);
        }
    }
}
