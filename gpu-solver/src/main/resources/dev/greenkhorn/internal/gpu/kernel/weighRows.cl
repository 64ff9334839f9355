// 2^-depth down to the least normal double, since a very light entry may meet a very large value.
static real deepDecay(global const real *costs, real depth) {
    real root = decay(costs, depth * 0.125);
    real square = root * root;
    return (square * square) * (square * square);
}

// Turns a block of costs into the plan's masses, which it leaves in the partials. Each part of a row is measured
// against the largest exponent that it has met so far, as in Milakov and Gimelshein's online softmax.
kernel void weighRows(global const int *restrict command, global const real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    int item = get_global_id(0);
    markLaunch(command, report, item);
    int rows = axis(command, 0, EXTENT);
    int parts = command[PARTS];
    int lines = rows * parts;
    if (item < lines) {
        int row = item % rows;
        int columns = axis(command, 1, EXTENT);
        int first = command[TABLE] + row * axis(command, 0, STRIDE);
        int stride = axis(command, 1, STRIDE);
        int levels = field(command, LEVEL) + axis(command, 1, TERMS);
        real slope = state[SLOPE];
        real before = 0 - FORBIDDEN;
        real total = 0;
        if (command[CONTINUES] == 1) {
            before = report[RESULTS + LINE_TOP * lines + item];
            total = report[RESULTS + LINE_MASS * lines + item];
        }
        real top = before;
        for (int j = item / rows; j < columns; j += parts) {
            // It is stored, so that the largest entry's depth is exactly 0 however the compiler fuses.
            real exponent = state[levels + j] - slope * costs[first + j * stride];
            partials[j * rows + row] = exponent;
            top = fmax(top, exponent);
        }
        real share = state[COLUMN_SHARE];
        real added = 0;
        for (int j = item / rows; j < columns; j += parts) {
            real mass = share * deepDecay(costs, top - partials[j * rows + row]);
            partials[j * rows + row] = mass;
            added += mass;
        }
        real scale = deepDecay(costs, top - before);
        report[RESULTS + LINE_TOP * lines + item] = top;
        report[RESULTS + LINE_MASS * lines + item] = total * scale + added;
        report[RESULTS + LINE_SCALE * lines + item] = scale;
    }
}
