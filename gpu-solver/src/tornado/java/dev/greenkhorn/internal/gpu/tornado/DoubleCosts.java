package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.BufferLayout;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.DoubleArray;

/** The costs between points, for the kernels in double precision. */
final class DoubleCosts {
    /** Below the root of any positive double. */
    private static final double LEAST_ROOT = 1e-170;

    private DoubleCosts() {}

    /** Adds to a cost an edge between the points whose first coordinates are at x and y. */
    static double addEdge(DoubleArray data, int form, double cost, int edge, int x, int y, int stride, int dimension) {
        return addPair(data, form, cost, edge, distance(data, form, x, y, stride, 0, dimension));
    }

    /** The sum of the terms over a range of dimensions, for the points whose first coordinates are at x and y. */
    static double distance(DoubleArray data, int form, int x, int y, int stride, int from, int to) {
        double distance = 0;
        for (int d = from; d < to; d++) {
            distance += term(form, data.get(x + d * stride) - data.get(y + d * stride));
        }
        return distance;
    }

    /** One coordinate's part of a distance. */
    static double term(int form, double difference) {
        return form == BufferLayout.CITYBLOCK ? TornadoMath.abs(difference) : difference * difference;
    }

    /** Adds an edge to a cost, given the sum of its terms. A forbidden cost absorbs the edges that follow. */
    static double addPair(DoubleArray data, int form, double cost, int edge, double distance) {
        double weight = data.get(BufferLayout.COST + edge);
        double value = distance;
        if (form >= BufferLayout.ROOT) {
            value = TornadoMath.sqrt(distance);
        }
        if (form == BufferLayout.ARC) {
            value = Arithmetic.asin(TornadoMath.min(value * 0.5, 1.0));
        }
        double sum = cost + weight * value;
        if (form == BufferLayout.INVERSE_ROOT) {
            double finite = cost + weight / TornadoMath.max(value, LEAST_ROOT);
            sum = value > 0 ? finite : BufferLayout.FORBIDDEN;
        }
        return weight == 0 ? cost : sum;
    }
}
