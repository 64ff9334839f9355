// The cost of the edge from a place on axis k to a place on axis l. An absent edge has a table of one zero.
static real edgeCost(global const int *command, global const real *costs, int k, int place, int l, int otherPlace) {
    int edge = command[EDGES] + (k * command[MARGINALS] + l) * EDGE_FIELDS;
    return costs[command[edge + EDGE_TABLE] + place * command[edge + EDGE_STEP]
        + otherPlace * command[edge + EDGE_STRIDE]];
}

// The cost of the edges from a place on axis k to the points of an outer tuple. The edge to `twice` counts twice.
static real sideCost(global const int *command, global const real *costs, int k, int place, int tuple, int twice) {
    real cost = 0;
    int rest = tuple;
    for (int o = 0; o < command[MARGINALS] - 2; o++) {
        int l = axis(command, o, OUTER_AXIS);
        cost += edgeCost(command, costs, k, place, l, placeOf(command, l, rest % axis(command, l, EXTENT)))
            * (real) (2 - min(1, max(l - twice, twice - l)));
        rest /= axis(command, l, EXTENT);
    }
    return cost;
}

// Three or more marginals under pair costs. With i a row, j a point of the inner axis and o a tuple of the outer axes,
// an entry is u(i, o) K(i, j) W(j, o). So the sum over j is a matrix product, at one multiply-add an entry. A
// work-item holds a row and TUPLES outer tuples, and its work-group computes W into local memory.
//
// K and W are at most about 1, and a product of theirs may underflow. A sum that is too small to be trusted is
// computed again with an exponential for each entry, unless it is too small to matter.
kernel void sumProducts(global const int *restrict command, global const real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    local real panel[PANEL];
    local real outerLevels[MAX_GROUP];
    local real outerFactors[MAX_GROUP];
    markLaunch(command, report, get_global_id(0));
    int item = get_local_id(0);
    int group = command[GROUP];
    int target = command[TARGET];
    int inner = command[INNER];
    int rows = axis(command, target, EXTENT);
    int length = axis(command, inner, EXTENT);
    int tuples = command[OUTER_TUPLES];
    int lanes = command[LANES];
    int width = lanes * TUPLES;
    int depth = PANEL / width;
    int lane = item / (group / lanes);
    int row = get_group_id(0) % command[ROW_GROUPS] * (group / lanes) + item % (group / lanes);
    int split = get_group_id(0) / command[ROW_GROUPS];
    int rowPlace = placeOf(command, target, min(row, rows - 1));
    int edge = command[EDGES] + (target * command[MARGINALS] + inner) * EDGE_FIELDS;
    int rowStart = command[edge + EDGE_TABLE] + rowPlace * command[edge + EDGE_STEP];
    int stride = command[edge + EDGE_STRIDE];
    int places = axis(command, inner, PLACES);
    int levels = field(command, LEVEL) + axis(command, inner, TERMS);
    int factors = field(command, FACTOR) + axis(command, inner, TERMS);
    real slope = state[SLOPE];

    real highest = EMPTY;
    real nearest = FORBIDDEN;
    for (int j = 0; j < length; j++) {
        highest = fmax(highest, state[levels + j]);
        nearest = fmin(nearest, costs[rowStart + command[places + j] * stride]);
    }
    // Under a negative edge weight W has no upper bound, so no product is made and every sum takes exponentials.
    int multiplied = length * command[MULTIPLIES];
    real untrusted = command[MULTIPLIES] == 1 ? LOG2_TRUSTED : 0 - 4 * EMPTY;

    real top = EMPTY;
    real sum = 0;
    real lost = 0;
    real costSum = 0;
    for (int first = split * width; first < tuples; first += command[PARTS] * TUPLES) {
        for (int t = item; t < width; t += group) {
            int tuple = min(first + t, tuples - 1);
            int rest = tuple;
            real level = 0;
            real factor = 1;
            for (int o = 0; o < command[MARGINALS] - 2; o++) {
                int k = axis(command, o, OUTER_AXIS);
                int i = rest % axis(command, k, EXTENT);
                rest /= axis(command, k, EXTENT);
                // Each edge within the tuple is met from both of its ends.
                level += termOf(command, state, k, i, LEVEL)
                    - 0.5 * slope * sideCost(command, costs, k, placeOf(command, k, i), tuple, -1);
                factor *= termOf(command, state, k, i, FACTOR);
            }
            outerLevels[t] = level;
            outerFactors[t] = factor;
        }

        real products[TUPLES];
#pragma unroll
        for (int c = 0; c < TUPLES; c++) {
            products[c] = 0;
        }
        for (int start = 0; start < multiplied; start += depth) {
            int count = min(depth, length - start);
            for (int e = item; e < count * width; e += group) {
                int j = start + e / width;
                real side =
                    sideCost(command, costs, inner, command[places + j], min(first + e % width, tuples - 1), -1);
                panel[e] = state[factors + j] * decay(costs, highest - state[levels + j] + slope * side);
            }
            barrier(CLK_LOCAL_MEM_FENCE);
            int ownCount = row < rows ? count : 0;
            for (int j = 0; j < ownCount; j++) {
                real entry = decay(costs, slope * (costs[rowStart + command[places + start + j] * stride] - nearest));
#pragma unroll
                for (int c = 0; c < TUPLES; c++) {
                    products[c] += entry * panel[j * width + lane * TUPLES + c];
                }
            }
            barrier(CLK_LOCAL_MEM_FENCE);
        }
        // The panel now holds the products, so that the loop over them need not be unrolled.
#pragma unroll
        for (int c = 0; c < TUPLES; c++) {
            panel[c * group + item] = products[c];
        }
        barrier(CLK_LOCAL_MEM_FENCE);

        int ownTuples = row < rows ? min(TUPLES, tuples - first - lane * TUPLES) : 0;
        for (int c = 0; c < ownTuples; c++) {
            int t = lane * TUPLES + c;
            real outerLevel = outerLevels[t] - slope * sideCost(command, costs, target, rowPlace, first + t, -1);
            real level = fmax(highest - slope * nearest, EMPTY);
            real mass = panel[c * group + item];
            int exponent = exponentOf(mass);
            real matters = outerLevel + level + untrusted + state[NEGLIGIBLE] - top;
            int repeated = (exponent > LOG2_TRUSTED ? 0 : length) * (matters < 0 ? 0 : 1);
            mass *= powerOfTwo(0 - exponent) * (real) (1 - min(1, repeated));
            level = repeated > 0 ? EMPTY : level + (real) exponent;
            for (int j = 0; j < repeated; j++) {
                int place = command[places + j];
                real value = state[levels + j] - slope
                    * (costs[rowStart + place * stride] + sideCost(command, costs, inner, place, first + t, -1));
                real peak = fmax(level, value);
                mass = mass * decay(costs, peak - level) + state[factors + j] * decay(costs, peak - value);
                level = peak;
            }

            level += outerLevel;
            real raised = fmax(top, ceil(level));
            real scale = decay(costs, raised - top);
            mass *= outerFactors[t] * decay(costs, raised - level);
            // Kahan's sum of the tuples.
            real kept = sum * scale;
            real added = mass - lost * scale;
            sum = kept + added;
            lost = sum - kept - added;
            top = raised;
            // Each marginal's sweep takes half the cost of its edges to the outer axes. The edge to the previous axis
            // is that axis's inner edge, so all of it is taken here.
            costSum *= scale;
            if (command[PREVIOUS] >= 0) {
                costSum +=
                    mass * 0.5 * allowed(sideCost(command, costs, target, rowPlace, first + t, command[PREVIOUS]));
            }
        }
        barrier(CLK_LOCAL_MEM_FENCE);
    }
    if (row < rows) {
        storePart(command, partials, split * lanes + lane, row, top, sum, SINGLE ? 0 : costSum);
    }
}
