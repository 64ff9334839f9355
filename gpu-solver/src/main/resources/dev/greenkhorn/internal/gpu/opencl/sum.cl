#define PAIR_SLOTS (FORM == DENSE ? 0 : SLOTS)
// Where the coordinates start in the data.
#define CLOUD (COST + (SLOTS + 1) * (SLOTS + 1))

// For each column, all that does not depend on the row.
typedef struct {
    real levels[MAX_GROUP];
    real factors[MAX_GROUP];
    real costs[MAX_GROUP];
    real coordinates[STAGED > 0 ? TILE_COORDINATES : 1];
    int points[TILE_POINTS];
} Tile;

// Puts one of a job's columns in a place of the tile.
void stage(global const int *plan, global const real *data, global const real *input, int target, int column,
        local Tile *tile, int place) {
    int total = plan[POINTS];
    int width = plan[WIDTH];
    int offset = 0;
    real level = 0;
    real factor = 1;
    real cost = 0;
    for (int slot = SLOTS - 1; slot >= 0; slot--) {
        int k = other(slot, target);
        int start = axis(plan, k, START);
        int i = slot == 0 ? column : column % axis(plan, k, EXTENT);
        int point = CLOUD + start + index_of(plan, k, i);
        column /= axis(plan, k, EXTENT);
        offset += offset_of(plan, k, i);
        level += input[LEVELS + start + i];
        factor *= input[LEVELS + total + start + i];
        tile->points[slot * width + place] = point;
        for (int d = 0; d < STAGED; d++) {
            tile->coordinates[(place * SLOTS + slot) * STAGED + d] = data[point + d * total];
        }
        for (int later = slot + 1; later < PAIR_SLOTS; later++) {
            cost = add_pair(cost, data[COST + k * (SLOTS + 1) + other(later, target)],
                    terms(data, point, tile->points[later * width + place], total, 0));
        }
    }
    tile->points[SLOTS * width + place] = offset;
    tile->levels[place] = level;
    tile->factors[place] = factor;
    tile->costs[place] = cost;
}

// One work-group sums a block of rows over one split of the columns.
kernel void sum_tiles(global const int *restrict plan, global const real *restrict data,
        global const real *restrict input, global real *restrict partials, int launch) {
    local Tile tile;

    if (get_global_id(0) == 0) {
        partials[launch] = data[DATA_STAMP] + input[INPUT_STAMP] + plan[PLAN_STAMP];
    }
    int item = get_local_id(0);
    global const int *job = find_job(plan, FIRST_GROUP, get_group_id(0));
    int target = job[TARGET];
    int rows = axis(plan, target, EXTENT);
    int splits = job[SPLITS];
    int lanes = job[LANES];
    int height = plan[GROUP] / lanes;
    int own = launch * job[SHARE] + (int) get_group_id(0) - job[FIRST_GROUP];
    int split = own % splits;
    int lane = item / job[LANE_STEP] % lanes;
    int first_row = own / splits * height;
    int row = first_row + item / job[ROW_STEP] % height;
    // A work-group past the last row has nothing to do. An item past it still has barriers to keep.
    int all_columns = first_row < rows ? job[COLUMNS] : 0;
    int first_column = row < rows ? lane : MAX_GROUP;

    int total = plan[POINTS];
    int width = plan[WIDTH];
    bool weighed = !SINGLE && plan[WEIGHED];
    int edges = COST + target * (SLOTS + 1);
    int row_point = CLOUD + axis(plan, target, START) + index_of(plan, target, min(row, rows - 1));
    int row_entry = COST + offset_of(plan, target, min(row, rows - 1));
    real inverse_eta = input[INVERSE_ETA];
    real limit = input[COST_LIMIT];
    real x[STAGED > 0 ? STAGED : 1];
    for (int d = 0; d < STAGED; d++) {
        x[d] = data[row_point + d * total];
    }

    real top = NO_LEVEL;
    real sum = 0;
    real lost = 0;
    for (int first = split * width; first < all_columns; first += splits * width) {
        int columns = min(width, all_columns - first);
        if (item < columns) {
            stage(plan, data, input, target, first + item, &tile, item);
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        real peak = top;
        real part = 0;
        for (int column = first_column; column < columns; column += lanes) {
            real cost = FORM == DENSE ? data[row_entry + tile.points[SLOTS * width + column]]
                    : SLOTS > 1 ? tile.costs[column] : 0;
            #pragma unroll 8
            for (int slot = 0; slot < PAIR_SLOTS; slot++) {
                real apart = terms(data, row_point, tile.points[slot * width + column], total, STAGED);
                #pragma unroll
                for (int d = 0; d < STAGED; d++) {
                    apart += term(x[d] - tile.coordinates[(column * SLOTS + slot) * STAGED + d]);
                }
                cost = add_pair(cost, data[edges + other(slot, target)], apart);
            }
            if (cost < limit) {
                real level = tile.levels[column] - cost * inverse_eta;
                if (level > peak) {
                    // A whole number is seldom passed again, so the sum is seldom scaled and rounded.
                    real raised = ceil(level);
                    part *= decay(data, raised - peak);
                    peak = raised;
                }
                part += (weighed ? cost : tile.factors[column]) * decay(data, peak - level);
            }
        }
        // Kahan's sum of the tiles.
        real scale = decay(data, peak - top);
        real kept = sum * scale;
        real added = part - lost * scale;
        sum = kept + added;
        lost = sum - kept - added;
        top = peak;
        barrier(CLK_LOCAL_MEM_FENCE);
    }

    // The lanes of a row fold in halves.
    tile.levels[item] = top;
    tile.factors[item] = sum;
    barrier(CLK_LOCAL_MEM_FENCE);
    for (int span = lanes >> 1; span > 0; span >>= 1) {
        if (lane < span) {
            int partner = item + span * job[LANE_STEP];
            real peak = fmax(tile.levels[item], tile.levels[partner]);
            tile.factors[item] = tile.factors[item] * decay(data, peak - tile.levels[item])
                    + tile.factors[partner] * decay(data, peak - tile.levels[partner]);
            tile.levels[item] = peak;
        }
        barrier(CLK_LOCAL_MEM_FENCE);
    }
    if (first_column == 0) {
        int at = job[PARTIALS] + 2 * split * rows + row;
        partials[at] = tile.levels[item];
        partials[at + rows] = tile.factors[item];
    }
}
