package dev.greenkhorn.internal.gpu.tornado;

import static dev.greenkhorn.internal.gpu.Layout.TABLE_RANGE;
import static dev.greenkhorn.internal.gpu.Layout.TABLE_STEPS;

import dev.greenkhorn.internal.engine.Iterate;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.DoubleArray;

/**
 * Elementary functions for the kernels. The PTX back end has exp and log in single precision only, and no back end can
 * reinterpret a double's bits, so these reduce their argument by the table at the start of the data buffer.
 */
final class Arithmetic {
    private Arithmetic() {}

    /** exp(−depth) for depth ≥ 0. It is exactly 0 from the end of the table on, where a term no longer counts. */
    static double decay(DoubleArray data, double depth) {
        double held = TornadoMath.min(depth, (double) TABLE_RANGE);
        // The mask keeps even a NaN within the buffer.
        int step = TornadoMath.min((int) (held * TABLE_STEPS + 0.5) & 0xffff, TABLE_STEPS * TABLE_RANGE);
        double r = step * (1.0 / TABLE_STEPS) - held;
        return data.get(step) * (1 + r + excess(r));
    }

    /** 1 − exp(−depth) for depth ≥ 0, without cancellation. */
    static double rise(DoubleArray data, double depth) {
        double far = 1 - decay(data, depth);
        double near = depth - excess(0 - TornadoMath.min(depth, 1.0));
        return depth < 0.5 / TABLE_STEPS ? near : far;
    }

    /** log x, for x within the table's range of 1. The built-in log only picks the table's entry. */
    static double log(DoubleArray data, double x) {
        double rough = TornadoMath.floor(TornadoMath.log(x) * TABLE_STEPS + 0.5) * (1.0 / TABLE_STEPS);
        double scale = decay(data, TornadoMath.abs(rough));
        double near = rough > 0 ? x * scale : x / scale;
        double u = (near - 1) / (near + 1);
        double s = u * u;
        return rough + 2 * u * (1 + s * (1.0 / 3 + s * (1.0 / 5 + s * (1.0 / 7 + s * (1.0 / 9 + s * (1.0 / 11))))));
    }

    /** As {@link Iterate#score}. */
    static double score(DoubleArray data, double logRatio) {
        double x = TornadoMath.min(logRatio, Iterate.SCORE_CEILING);
        double size = TornadoMath.abs(x);
        double score = decay(data, size);
        if (x > 0) {
            // The ceiling is beyond the table, but a sixteenth of it is not.
            double root = 1 / decay(data, size * (1.0 / 16));
            double square = root * root;
            double fourth = square * square;
            double eighth = fourth * fourth;
            score = eighth * eighth;
        }
        double near = excess(TornadoMath.max(TornadoMath.min(x, 1.0), -1.0));
        return size < 0.5 / TABLE_STEPS ? near : score - 1 - x;
    }

    /** asin y for y in [0, 1], from the tangent of an eighth of the angle. */
    static double asin(double y) {
        double half = y / (1 + TornadoMath.sqrt((1 - y) * (1 + y)));
        double quarter = half / (1 + TornadoMath.sqrt(1 + half * half));
        double t = quarter / (1 + TornadoMath.sqrt(1 + quarter * quarter));
        double s = t * t;
        double tail = 1.0 / 13 + s * (-1.0 / 15 + s * (1.0 / 17 + s * (-1.0 / 19 + s * (1.0 / 21))));
        return 8 * t
                * (1 + s * (-1.0 / 3 + s * (1.0 / 5 + s * (-1.0 / 7 + s * (1.0 / 9 + s * (-1.0 / 11 + s * tail))))));
    }

    /** eʳ − 1 − r, for r within half a step of the table. */
    private static double excess(double r) {
        double tail = 1.0 / 720 + r * (1.0 / 5040 + r * (1.0 / 40320 + r * (1.0 / 362880)));
        return r * r * (1.0 / 2 + r * (1.0 / 6 + r * (1.0 / 24 + r * (1.0 / 120 + r * tail))));
    }
}
