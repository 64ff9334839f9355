package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.Layout;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.DoubleArray;
import uk.ac.manchester.tornado.api.types.arrays.IntArray;

/** The costs between points, for the kernels. */
final class Costs {
    /** Below the root of any positive double. */
    private static final double LEAST_ROOT = 1e-170;

    private Costs() {}

    /** Adds to a cost the edge between point x of marginal k and point y of marginal l, if there is one. */
    static double addEdge(IntArray plan, DoubleArray data, double cost, int k, int x, int l, int y) {
        int form = plan.get(Layout.FORM);
        int cloud = plan.get(Layout.COORDINATES);
        double weight = data.get(plan.get(Layout.COST) + k * plan.get(Layout.MARGINALS) + l);
        double distance =
                distance(data, form, cloud + x, cloud + y, plan.get(Layout.POINTS), 0, plan.get(Layout.DIMENSION));
        return weight == 0 ? cost : addPair(form, cost, weight, distance);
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
        double size = TornadoMath.abs(difference);
        return size * (form == Layout.CITYBLOCK ? 1 : size);
    }

    /** Adds an edge to a cost, given the sum of its terms. A forbidden cost absorbs the edges that follow. */
    static double addPair(int form, double cost, double weight, double distance) {
        double value = distance;
        if (form >= Layout.ROOT) {
            value = TornadoMath.sqrt(distance);
        }
        if (form == Layout.ARC) {
            value = Arithmetic.asin(TornadoMath.min(value * 0.5, 1.0));
        }
        double sum = cost + weight * value;
        if (form == Layout.INVERSE_ROOT) {
            double finite = cost + weight / TornadoMath.max(value, LEAST_ROOT);
            sum = value > 0 ? finite : Layout.FORBIDDEN;
        }
        return sum;
    }
}
