// Elementary functions. TornadoVM's PTX back end has exp and log in single precision only, and no back end of it can
// reinterpret a number's bits, so they are built here from arithmetic, shifts and one table.

// 2^-depth for depth >= 0, from the table at the start of the costs. It is 0 from the end of the table on.
static real decayByTable(global const real *costs, real depth) {
    real steps = fmin(depth, (real) TABLE_RANGE) * TABLE_STEPS;
    int step = max(0, (int) (steps + 0.5));
    real r = (step - steps) * (LN_2 / TABLE_STEPS);
    return costs[step]
        * (1 + r * (1 + r * (1.0 / 2 + r * (1.0 / 6 + r * (1.0 / 24 + r * (1.0 / 120 + r * (1.0 / 720)))))));
}

// The same in single precision, as the fourth power of a polynomial times a shift. A compiler for a CPU vectorises
// this, where it would call a scalar routine for the built-in function.
static real decayByPolynomial(real depth) {
    real quarter = (depth < 124 ? depth : 124) * 0.25;
    int whole = (int) (quarter + 0.5);
    real r = whole - quarter;
    real root = (1 + r * (0.693147206 + r * (0.240226485 + r * (0.0555032904 + r * (0.00961837325
        + r * (0.00133998483 + r * 0.000153707048)))))) * (real) ((1 << 30) >> whole) * (1.0 / (1 << 30));
    return (root * root) * (root * root);
}

// 2^-depth for depth >= 0. In single precision a GPU has it as one instruction.
static real decay(global const real *costs, real depth) {
    return !SINGLE ? decayByTable(costs, depth) : SOFTWARE_EXP ? decayByPolynomial(depth) : native_exp2(0 - depth);
}

// Exactly 2^exponent, for an exponent from -120 to 120.
static real powerOfTwo(int exponent) {
    int size = max(exponent, 0 - exponent);
    real root = (real) (1 << (size >> 2));
    real power = (root * root) * (root * root) * (real) (1 << (size & 3));
    return exponent < 0 ? 1 / power : power;
}

// The whole number nearest to log2 |x|, held to about -100 to 100.
static int exponentOf(real x) {
    return (int) floor(log((float) fmin(fmax(fabs(x), 1.0e-30), 1.0e30)) * LOG2_E + 0.5);
}

// log(a + b), which keeps the digits of a tiny b when a is 1. The sum must be above 1e-30.
static real logOfSum(real a, real b) {
    int exponent = exponentOf(a + b);
    real scale = powerOfTwo(0 - exponent);
    real z = (a * scale - 1 + b * scale) / ((a + b) * scale + 1);
    real s = z * z;
    real tail = 1.0 / 11 + s * (1.0 / 13 + s * (1.0 / 15 + s * (1.0 / 17 + s * (1.0 / 19 + s * (1.0 / 21)))));
    return exponent * LN_2 + 2 * z * (1 + s * (1.0 / 3 + s * (1.0 / 5 + s * (1.0 / 7 + s * (1.0 / 9 + s * tail)))));
}

// e^x for x up to RATIO_CEILING.
static real expOf(global const real *costs, real x) {
    real small = decay(costs, fabs(x) * LOG2_E);
    return x > 0 ? 1 / small : small;
}

// e^x - 1 - x for |x| < 0.25, by its series.
static real excess(real x) {
    real tail = 1.0 / 40320 + x * (1.0 / 362880 + x * (1.0 / 3628800 + x * (1.0 / 39916800
        + x * (1.0 / 479001600 + x * (1.0 / 6227020800.0)))));
    return x * x * (1.0 / 2 + x * (1.0 / 6 + x * (1.0 / 24 + x * (1.0 / 120 + x * (1.0 / 720
        + x * (1.0 / 5040 + x * tail))))));
}

// e^x - 1, accurate for a tiny x too.
static real expMinusOne(global const real *costs, real x) {
    real near = x + excess(x);
    real far = expOf(costs, x) - 1;
    return fabs(x) < 0.25 ? near : far;
}
