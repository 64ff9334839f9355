// The costs between points.

// One coordinate's part of a distance.
double term(int form, double difference) {
    double size = fabs(difference);
    return form == CITYBLOCK ? size : size * size;
}

// The sum of the terms over a range of dimensions, for the points whose first coordinates are at x and y.
double terms(Data data, int form, int x, int y, int stride, int from, int to) {
    double sum = 0;
    for (int d = from; d < to; d++) {
        sum += term(form, data[x + d * stride] - data[y + d * stride]);
    }
    return sum;
}

// Adds an edge to a cost, given the sum of its terms. A forbidden cost absorbs the edges that follow.
double add_pair(int form, double cost, double weight, double sum) {
    double value = form >= ROOT ? sqrt(sum) : sum;
    if (form == ARC) {
        value = asin(fmin(value * 0.5, 1.0));
    }
    if (form == INVERSE_ROOT) {
        return value > 0 ? cost + weight / value : FORBIDDEN;
    }
    return cost + weight * value;
}

// Adds to a cost the edge between point x of marginal k and point y of marginal l, if there is one.
double add_edge(Plan plan, Data data, double cost, int k, int x, int l, int y) {
    double weight = data[plan[COST] + k * plan[MARGINALS] + l];
    if (weight == 0) {
        return cost;
    }
    int cloud = plan[COORDINATES];
    double sum = terms(data, plan[FORM], cloud + x, cloud + y, plan[POINTS], 0, plan[DIMENSION]);
    return add_pair(plan[FORM], cost, weight, sum);
}
