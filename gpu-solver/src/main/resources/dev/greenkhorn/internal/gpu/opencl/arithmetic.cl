// Elementary functions. They reduce their argument by the table at the start of the data buffer, as TornadoVM's do.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable

typedef __global const int *restrict Plan;
typedef __global const double *restrict Data;

// exp(r) - 1 - r, for r within half a step of the table.
double excess(double r) {
    double tail = 1.0 / 720 + r * (1.0 / 5040 + r * (1.0 / 40320 + r * (1.0 / 362880)));
    return r * r * (1.0 / 2 + r * (1.0 / 6 + r * (1.0 / 24 + r * (1.0 / 120 + r * tail))));
}

// exp(-depth) for depth >= 0. It is exactly 0 from the end of the table on, where a term no longer counts.
double decay(Data data, double depth) {
    // The comparison keeps even a NaN within the buffer.
    double held = depth < TABLE_RANGE ? depth : TABLE_RANGE;
    int entry = (int) (held * TABLE_STEPS + 0.5);
    double r = entry * (1.0 / TABLE_STEPS) - held;
    return data[entry] * (1 + r + excess(r));
}

// 1 - exp(-depth) for depth >= 0, without cancellation.
double rise(Data data, double depth) {
    return depth < 0.5 / TABLE_STEPS ? depth - excess(-depth) : 1 - decay(data, depth);
}

// As Iterate.score.
double score(double logRatio) {
    double x = fmin(logRatio, SCORE_CEILING);
    return fabs(x) < 0.5 / TABLE_STEPS ? excess(x) : exp(x) - 1 - x;
}

// sum * exp(top) + factor * exp(level), relative to the higher of the two levels. It takes one exp.
double merge(Data data, double top, double sum, double level, double factor) {
    double lesser = decay(data, fabs(level - top));
    return level > top ? sum * lesser + factor : sum + factor * lesser;
}

// What a projection takes from a potential: the log-ratio, or nothing where that stands for minus infinity.
double shift(double logRatio) {
    return logRatio < EMPTY / 2 ? 0 : logRatio;
}
