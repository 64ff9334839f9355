package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.BufferLayout;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/** The costs between points, for the kernels in single precision. */
final class SingleCosts {
    /** Below the root of any positive float. */
    private static final float LEAST_ROOT = 1e-30f;

    private SingleCosts() {}

    /** Adds to a cost an edge between the points whose first coordinates are at x and y. */
    static float addEdge(FloatArray data, int form, float cost, int edge, int x, int y, int stride, int dimension) {
        return addPair(data, form, cost, edge, distance(data, form, x, y, stride, 0, dimension));
    }

    /** The sum of the terms over a range of dimensions, for the points whose first coordinates are at x and y. */
    static float distance(FloatArray data, int form, int x, int y, int stride, int from, int to) {
        float distance = 0;
        for (int d = from; d < to; d++) {
            distance += term(form, data.get(x + d * stride) - data.get(y + d * stride));
        }
        return distance;
    }

    /** One coordinate's part of a distance. */
    static float term(int form, float difference) {
        return form == BufferLayout.CITYBLOCK ? TornadoMath.abs(difference) : difference * difference;
    }

    /** Adds an edge to a cost, given the sum of its terms. A forbidden cost absorbs the edges that follow. */
    static float addPair(FloatArray data, int form, float cost, int edge, float distance) {
        float weight = data.get(BufferLayout.COST + edge);
        float value = distance;
        if (form >= BufferLayout.ROOT) {
            value = TornadoMath.sqrt(distance);
        }
        if (form == BufferLayout.ARC) {
            value = Arithmetic.asin(TornadoMath.min(value * 0.5f, 1f));
        }
        float sum = cost + weight * value;
        if (form == BufferLayout.INVERSE_ROOT) {
            float finite = cost + weight / TornadoMath.max(value, LEAST_ROOT);
            sum = value > 0 ? finite : BufferLayout.SINGLE_FORBIDDEN;
        }
        return weight == 0 ? cost : sum;
    }
}
