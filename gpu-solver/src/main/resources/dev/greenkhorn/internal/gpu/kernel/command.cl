// How kernels read the command and the state. BufferLayout describes both.

// The first work-item of a launch adds the command's stamp to the report, so that the host can tell that it ran.
static void markLaunch(global const int *command, global real *report, int item) {
    if (item == 0) {
        report[MARKER] = (real) (((int) report[MARKER] + command[STAMP]) & MARKER_MASK);
    }
}

// A field of axis k.
static int axis(global const int *command, int k, int field) {
    return command[AXES + k * AXIS_FIELDS + field];
}

// Where a field starts in the state.
static int field(global const int *command, int number) {
    return FIELDS + number * command[SLOTS];
}

// The slot of the i-th point that the box has on axis k.
static int slotOf(global const int *command, int k, int i) {
    return axis(command, k, START) + command[axis(command, k, LIST) + i];
}

// That point's index in a table of costs.
static int placeOf(global const int *command, int k, int i) {
    return command[axis(command, k, PLACES) + i];
}

// A field of the term that this point brings to a sum.
static real termOf(global const int *command, global const real *state, int k, int i, int number) {
    return state[field(command, number) + axis(command, k, TERMS) + i];
}

// Leaves one part of a row's sum for the fold kernel.
static void storePart(global const int *command, global real *partials, int part, int row, real top, real sum,
        real costSum) {
    int rows = axis(command, command[TARGET], EXTENT);
    partials[3 * part * rows + row] = top;
    partials[(3 * part + 1) * rows + row] = sum;
    partials[(3 * part + 2) * rows + row] = costSum;
}

// A cost as it counts in the transport cost. A forbidden entry has no mass, and 0 times infinity would be NaN.
static real allowed(real cost) {
    return cost < FORBIDDEN ? cost : 0;
}

// One coordinate's part of a distance.
static real term(real difference) {
    return FORMULA == CITYBLOCK ? fabs(difference) : FORMULA == CHEBYSHEV ? fabs(difference) : difference * difference;
}

// A sum and one more such part. OpenCL fuses a product with a sum only where they are in one expression.
static real plusTerm(real sum, real difference) {
    return FORMULA == CITYBLOCK ? sum + fabs(difference)
        : FORMULA == CHEBYSHEV ? fmax(sum, fabs(difference)) : sum + difference * difference;
}

// The cost before its edge's weight, from the sum of the terms.
static real finish(real sum) {
    return FORMULA == ROOT ? sqrt(sum) : FORMULA == INVERSE_ROOT ? 1 / sqrt(sum)
        : FORMULA == ARC ? asin(fmin(sqrt(sum) * 0.5, 1.0)) : sum;
}
