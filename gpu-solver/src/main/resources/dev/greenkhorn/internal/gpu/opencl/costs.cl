// One coordinate's part of a distance.
real term(real difference) {
    return FORM == CITYBLOCK ? fabs(difference) : difference * difference;
}

// The sum of the terms from one dimension on, for the points whose first coordinates are at x and y.
real terms(global const real *data, int x, int y, int stride, int from) {
    real sum = 0;
    for (int d = from; d < DIMENSION; d++) {
        sum += term(data[x + d * stride] - data[y + d * stride]);
    }
    return sum;
}

// Adds an edge to a cost, given the sum of its terms. A forbidden cost absorbs the edges that follow.
real add_pair(real cost, real weight, real sum) {
#if FORM == ROOT
    real added = cost + weight * sqrt(sum);
#elif FORM == INVERSE_ROOT
    real added = sum > 0 ? cost + weight / sqrt(sum) : NO_COST;
#elif FORM == ARC
    real added = cost + weight * asin(fmin(sqrt(sum) / 2, (real) 1));
#else
    real added = cost + weight * sum;
#endif
    return weight == 0 ? cost : added;
}
