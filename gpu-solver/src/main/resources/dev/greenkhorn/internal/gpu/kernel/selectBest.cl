// Scores every point, and reports what the greedy loop needs. A marginal's points are dealt out to its buckets in turn.
// A work-group takes one bucket, and reports its L1 error, its mass, and its KEPT best points, the best first and the
// lowest index first among equals. A point that the host must look at, because its log-ratio is ruined or too large to
// score here, is counted, and ranks above all others.
kernel void selectBest(global const int *restrict command, global real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    local real values[MAX_GROUP];
    local real masses[MAX_GROUP];
    local int positions[MAX_GROUP];
    markLaunch(command, report, get_global_id(0));
    int item = get_local_id(0);
    int group = command[SELECT_GROUP];
    int k = get_group_id(0) / command[MOST_BUCKETS];
    int bucket = get_group_id(0) % command[MOST_BUCKETS];
    int buckets = axis(command, k, BUCKETS);
    int count = bucket < buckets ? (axis(command, k, SIZE) - bucket + buckets - 1) / buckets : 0;
    int kept = min(count, axis(command, k, KEPT));
    int first = axis(command, k, START) + bucket;
    int ratios = field(command, RATIO) + first;
    int scores = field(command, SCORE) + first;
    int summary = axis(command, k, SUMMARY) + bucket * (CANDIDATES + 2 * axis(command, k, KEPT));

    real error = 0;
    real mass = 0;
    int flagged = 0;
    for (int p = item; p < count; p += group) {
        real ratio = state[ratios + p * buckets];
        real weight = state[field(command, WEIGHT) + first + p * buckets];
        real x = fmin(ratio, (real) RATIO_CEILING);
        real gap = expMinusOne(costs, x);
        real near = excess(x);
        real score = weight * (fabs(x) < 0.25 ? near : gap - x);
        int flag = max(ratio < RATIO_CEILING ? 0 : 1, ratio > RUINED ? 0 : 1);
        state[scores + p * buckets] = flag == 1 ? FORBIDDEN : score;
        error += weight * fabs(gap);
        mass += weight * expOf(costs, x);
        flagged += flag;
    }
    values[item] = error;
    masses[item] = mass;
    positions[item] = flagged;
    barrier(CLK_LOCAL_MEM_FENCE);
    for (int span = group >> 1; span > 0; span >>= 1) {
        if (item < span) {
            values[item] += values[item + span];
            masses[item] += masses[item + span];
            positions[item] += positions[item + span];
        }
        barrier(CLK_LOCAL_MEM_FENCE);
    }
    if (item < min(count, 1)) {
        report[summary + ERROR] = values[0];
        report[summary + MASS] = masses[0];
        report[summary + FLAGGED] = (real) positions[0];
    }

    for (int rank = 0; rank < kept; rank++) {
        real best = -1;
        int position = 0;
        for (int p = item; p < count; p += group) {
            real score = state[scores + p * buckets];
            position = score > best ? p : position;
            best = fmax(best, score);
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        values[item] = best;
        positions[item] = position;
        barrier(CLK_LOCAL_MEM_FENCE);
        for (int span = group >> 1; span > 0; span >>= 1) {
            if (item < span) {
                real own = values[item];
                real other = values[item + span];
                values[item] = fmax(own, other);
                positions[item] =
                    min(own < other ? count : positions[item], other < own ? count : positions[item + span]);
            }
            barrier(CLK_LOCAL_MEM_FENCE);
        }
        int winner = positions[0];
        if (winner % group == item) {
            state[scores + winner * buckets] = -1;
            report[summary + CANDIDATES + 2 * rank] = (real) winner;
            report[summary + CANDIDATES + 2 * rank + 1] = state[ratios + winner * buckets];
        }
    }
}
