// Exponentials and logarithms over the whole range of a real, for the kernels that multiply where others exponentiate.

// Exactly 2^exponent, for an exponent from -960 to 960, or in single precision from -120 to 120.
static real widePowerOfTwo(int exponent) {
    // The dividend is kept from being negative, for the sake of TornadoVM's PTX back end.
    int eighth = (exponent + 960) / 8 - 120;
    real root = powerOfTwo(eighth);
    real fourth = (root * root) * (root * root);
    return fourth * fourth * powerOfTwo(exponent - 8 * eighth);
}

// 2^lift * e^x, or 0 if that is below the range of widePowerOfTwo.
static real wideExp(global const real *costs, real x, int lift) {
    int least = (SINGLE ? 0 - 120 : 0 - 960) - lift;
    real exponent = fmax(x * LOG2_E, (real) (least - 1));
    real whole = ceil(exponent);
    real value = decay(costs, whole - exponent) * widePowerOfTwo(max((int) whole, least) + lift);
    return whole < least ? 0 : value;
}

// log(x / 2^lift), or EMPTY if x is 0. The 16th root of any real is within the range of exponentOf.
static real wideLog(real x, int lift) {
    int exponent = 8 * exponentOf(sqrt(sqrt(sqrt(sqrt(x)))));
    real scale = widePowerOfTwo(0 - exponent);
    real value = logOfSum(x * scale * scale, 0) + (2 * exponent - lift) * LN_2;
    return x == 0 ? EMPTY : value;
}

// log(e^a + e^b).
static real addLogs(global const real *costs, real a, real b) {
    return (a < b ? b : a) + logOfSum(1, decay(costs, fabs(a - b) * LOG2_E));
}
