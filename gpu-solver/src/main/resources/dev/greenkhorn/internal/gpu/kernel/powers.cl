// Powers of costs and of their terms.

// x^q for q > 0 and x from 1e-29 to 1e29. A result below 1e-37 may be 0, and one above 1e37 may be infinite.
static real powerInRange(global const real *costs, real x, real q) {
    real result = 1;
    int factors = (int) fmin(q, 8.0);
    if (factors == q) {
        for (int k = 0; k < factors; k++) {
            result *= x;
        }
    } else {
        result = expOf(costs, q * logOfSum(x, 0));
    }
    return result;
}

// x^q for q > 0 and x from 0 to infinity. Square roots bring x and the result into range, and squares undo them.
static real powerOf(global const real *costs, real x, real q) {
    int roots = (fabs((real) exponentOf(x)) + 1) * fmax(q, 1.0) < 90 ? 0 : SINGLE ? 1 : 4;
    real result = x;
    for (int k = 0; k < roots; k++) {
        result = sqrt(result);
    }
    result = powerInRange(costs, fmin(fmax(result, 1.0e-29), 1.0e29), q);
    for (int k = 0; k < roots; k++) {
        result *= result;
    }
    return x == 0 ? x : x < FORBIDDEN ? result : x;
}

// A difference as a share of the largest, to a power. So no order of a Minkowski distance takes it out of range.
static real powerOfShare(global const real *costs, real gap, real largest, real q) {
    real share = gap < largest ? fmin(gap / largest, 1.0) : 1;
    return powerInRange(costs, fmax(share, 1.0e-29), q);
}
