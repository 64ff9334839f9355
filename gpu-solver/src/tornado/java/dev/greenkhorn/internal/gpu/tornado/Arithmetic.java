package dev.greenkhorn.internal.gpu.tornado;

import static dev.greenkhorn.internal.gpu.BufferLayout.TABLE_RANGE;
import static dev.greenkhorn.internal.gpu.BufferLayout.TABLE_STEPS;

import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.DoubleArray;
import uk.ac.manchester.tornado.api.types.arrays.FloatArray;

/**
 * Elementary functions for the kernels. The PTX back end has no asin, and exp in single precision only. No back end
 * can reinterpret a double's bits, so that exp reduces its argument by the table at the start of the data buffer.
 */
final class Arithmetic {
    private Arithmetic() {}

    /** exp(−depth) for depth ≥ 0. It is exactly 0 from the end of the table on, where a term no longer counts. */
    static double decay(DoubleArray data, double depth) {
        double held = TornadoMath.min(depth, (double) TABLE_RANGE);
        // The mask keeps even a NaN within the buffer.
        int step = TornadoMath.min((int) (held * TABLE_STEPS + 0.5) & 0xffff, TABLE_STEPS * TABLE_RANGE);
        double r = step * (1.0 / TABLE_STEPS) - held;
        return data.get(step)
                * (1 + r * (1 + r * (1.0 / 2 + r * (1.0 / 6 + r * (1.0 / 24 + r * (1.0 / 120 + r * (1.0 / 720)))))));
    }

    /** exp(−depth), which a GPU has in hardware. */
    static float decay(FloatArray data, float depth) {
        return TornadoMath.exp(0 - depth);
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

    /** The same, from a quarter of the angle. */
    static float asin(float y) {
        float half = y / (1 + TornadoMath.sqrt((1 - y) * (1 + y)));
        float t = half / (1 + TornadoMath.sqrt(1 + half * half));
        float s = t * t;
        float tail = 1f / 9 + s * (-1f / 11 + s * (1f / 13 + s * (-1f / 15 + s * (1f / 17))));
        return 4 * t * (1 + s * (-1f / 3 + s * (1f / 5 + s * (-1f / 7 + s * tail))));
    }
}
