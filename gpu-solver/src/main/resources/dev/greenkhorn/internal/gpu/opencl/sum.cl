// The kernel that visits the tensor. A term is factor * exp(level), and a sum is held relative to the highest level
// so far, so that it neither overflows nor underflows and may have either sign.

// The factor exp(-x) - 1 of (B.11). For x < 0 it may overflow, so the level takes exp(-x), and this is 1 - exp(x).
double increment(Data data, double x) {
    double size = rise(data, fabs(x));
    return x < 0 ? size : -size;
}

// One work-group sums a block of rows over one split of the columns.
__kernel void sum_tiles(Plan plan, Data data, __global double *restrict state, __global double *restrict partials) {
    // A tile: for each column, all that does not depend on the row.
    __local double levels[MAX_GROUP];
    __local double factors[MAX_GROUP];
    __local double costs[MAX_GROUP];
    __local double coordinates[TILE_COORDINATES];
    __local int points[TILE_POINTS];

    sign_receipt(SUM_RECEIPT, plan, data, state);
    int item = (int) get_local_id(0);
    int job = find_job(plan, FIRST_GROUP, (int) get_group_id(0));
    int target = plan[job + TARGET];
    int rows = plan[job + ROWS];
    int tiles = plan[job + TILES];
    int splits = plan[job + SPLITS];
    int lanes = plan[job + LANES];
    int laneStep = plan[job + LANE_STEP];
    int height = plan[GROUP] / lanes;
    int own = (int) get_group_id(0) - plan[job + FIRST_GROUP];
    int split = own % splits;
    int lane = item / laneStep % lanes;
    int row = own / splits * height + item / plan[job + ROW_STEP] % height;
    // An item past the last row has barriers to keep, and sums nothing.
    int firstColumn = row < rows ? lane : MAX_GROUP;
    int index = visited(plan, target, min(row, rows - 1));

    int slots = plan[MARGINALS] - 1;
    int total = plan[POINTS];
    int width = plan[WIDTH];
    int form = plan[FORM];
    int dimension = plan[DIMENSION];
    int staged = plan[STAGED];
    int mode = plan[MODE];
    int moving = mode == INCREMENT ? plan[LISTED] : -1;
    int cloud = plan[COORDINATES];
    int rowPoint = cloud + axis(plan, target, START) + index;
    int rowEntry = plan[COST] + index * axis(plan, target, STRIDE);
    int edges = plan[COST] + target * (slots + 1);
    int pairSlots = form == DENSE ? 0 : slots;
    double inverseEta = state[INVERSE_ETA];
    double limit = state[COST_LIMIT];

    double top = EMPTY;
    double sum = 0;
    for (int tile = split; tile < tiles; tile += splits) {
        int columns = tile == tiles - 1 ? plan[job + LAST_WIDTH] : width;
        if (item < columns) {
            long rest = (long) tile * width + item;
            int offset = 0;
            double level = 0;
            double factor = 1;
            double cost = 0;
            for (int slot = slots - 1; slot >= 0; slot--) {
                int k = other(slot, target);
                long span = extent(plan, k);
                long quotient = rest / span;
                int j = visited(plan, k, (int) (rest - quotient * span));
                int point = axis(plan, k, START) + j;
                rest = quotient;
                offset += j * axis(plan, k, STRIDE);
                double x = 0;
                if (k == moving) {
                    x = shift(state[POTENTIALS + total + point]);
                    factor *= increment(data, x);
                }
                level += state[POTENTIALS + point] - fmin(x, 0.0) + data[WEIGHTS + total + point];
                points[slot * width + item] = point;
                for (int d = 0; d < staged; d++) {
                    coordinates[(slot * staged + d) * width + item] = data[cloud + d * total + point];
                }
                for (int later = slot + 1; later < pairSlots; later++) {
                    cost = add_edge(plan, data, cost, k, point, other(later, target), points[later * width + item]);
                }
            }
            points[slots * width + item] = offset;
            levels[item] = level;
            factors[item] = factor;
            costs[item] = cost;
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        for (int column = firstColumn; column < columns; column += lanes) {
            double cost = pairSlots == 0 ? data[rowEntry + points[slots * width + column]] : costs[column];
            for (int slot = 0; slot < pairSlots; slot++) {
                double weight = data[edges + other(slot, target)];
                if (weight != 0) {
                    double apart = 0;
                    for (int d = 0; d < staged; d++) {
                        double y = coordinates[(slot * staged + d) * width + column];
                        apart += term(form, data[rowPoint + d * total] - y);
                    }
                    int columnPoint = cloud + points[slot * width + column];
                    apart += terms(data, form, rowPoint, columnPoint, total, staged, dimension);
                    cost = add_pair(form, cost, weight, apart);
                }
            }
            // A forbidden cost may be infinite, and must not meet the zero that drops its term.
            if (cost < limit) {
                double level = levels[column] - cost * inverseEta;
                sum = merge(data, top, sum, level, mode == TRANSPORT ? cost : factors[column]);
                top = level > top ? level : top;
            }
        }
        barrier(CLK_LOCAL_MEM_FENCE);
    }

    // The lanes of a row fold in halves.
    levels[item] = top;
    factors[item] = sum;
    barrier(CLK_LOCAL_MEM_FENCE);
    for (int reach = lanes >> 1; reach > 0; reach >>= 1) {
        if (lane < reach) {
            int partner = item + reach * laneStep;
            factors[item] = merge(data, levels[item], factors[item], levels[partner], factors[partner]);
            levels[item] = fmax(levels[item], levels[partner]);
        }
        barrier(CLK_LOCAL_MEM_FENCE);
    }
    if (firstColumn == 0) {
        int at = plan[job + PARTIALS] + 2 * split * rows + row;
        partials[at] = levels[item];
        partials[at + rows] = factors[item];
    }
}
