// Two marginals, with only the allowed entries stored, in compressed rows. PARTS adjacent work-items share a row. If
// the columns are a batch, they walk the shorter of the row and the batch, and search the other. Both are ascending.
kernel void sumSparse(global const int *restrict command, global const real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    int item = get_global_id(0);
    markLaunch(command, report, item);
    int target = command[TARGET];
    int inner = 1 - target;
    int parts = command[PARTS];
    int row = item / parts;
    if (row < axis(command, target, EXTENT)) {
        int line = axis(command, target, LINE_STARTS) + command[axis(command, target, LIST) + row];
        int first = command[line];
        int length = command[line + 1] - first;
        int partners = command[LINE_PARTNERS] + first;
        int batch = axis(command, inner, LIST);
        int count = axis(command, inner, EXTENT);
        int searches = min(1, axis(command, inner, SIZE) - count);
        int byBatch = count < length ? 1 : 0;
        int walked = partners + byBatch * (batch - partners);
        int searched = batch + byBatch * (partners - batch);
        int steps = min(count, length);
        int reach = searches * max(count, length);
        int levels = field(command, LEVEL) + axis(command, inner, TERMS);
        int factors = field(command, FACTOR) + axis(command, inner, TERMS);
        real slope = state[SLOPE];
        real top = EMPTY;
        real sum = 0;
        real lost = 0;
        real costSum = 0;
        for (int step = item % parts; step < steps; step += parts) {
            int point = command[walked + step];
            // All the columns are the list 0, 1, 2, which needs no search.
            int found = (1 - searches) * point;
            for (int span = reach; span > 1; span -= span >> 1) {
                found += command[searched + found + (span >> 1)] <= point ? span >> 1 : 0;
            }
            int column = found + byBatch * (step - found);
            int missed = searches == 1 ? command[searched + found] - point : 0;
            if (missed == 0) {
                real cost = costs[TABLES + first + step + byBatch * (found - step)];
                real exponent = state[levels + column] - slope * cost;
                if (exponent > top) {
                    real scale = decay(costs, ceil(exponent) - top);
                    top = ceil(exponent);
                    sum *= scale;
                    lost *= scale;
                    costSum *= scale;
                }
                // Kahan's sum.
                real entry = state[factors + column] * decay(costs, top - exponent);
                real added = entry - lost;
                real next = sum + added;
                lost = next - sum - added;
                sum = next;
                costSum += entry * allowed(cost);
            }
        }
        storePart(command, partials, item % parts, row, top, sum, SINGLE ? 0 : costSum * 0.5);
    }
}
