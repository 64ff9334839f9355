// The source of a single-precision variant holds no double, since some devices have none.
#if SINGLE
typedef float real;
#define NO_LEVEL SINGLE_EMPTY
#define NO_COST SINGLE_FORBIDDEN

// exp(-depth), which a GPU has in hardware.
real decay(global const real *data, real depth) {
    return exp(-depth);
}
#else
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
typedef double real;
#define NO_LEVEL EMPTY
#define NO_COST FORBIDDEN

// exp(-depth) for depth >= 0, in half the operations of the built-in one. It is 0 from the end of the table on.
real decay(global const real *data, real depth) {
    real held = depth < TABLE_RANGE ? depth : TABLE_RANGE;
    int step = (int) (held * TABLE_STEPS + 0.5);
    real r = step * (1.0 / TABLE_STEPS) - held;
    return data[step]
            * (1 + r * (1 + r * (1.0 / 2 + r * (1.0 / 6 + r * (1.0 / 24 + r * (1.0 / 120 + r * (1.0 / 720)))))));
}
#endif
