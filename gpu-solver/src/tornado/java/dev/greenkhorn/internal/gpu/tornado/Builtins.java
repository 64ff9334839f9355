package dev.greenkhorn.internal.gpu.tornado;

import uk.ac.manchester.tornado.api.math.TornadoMath;

/** The built-in functions of OpenCL C that the kernels call, and that not every back end of TornadoVM has. */
final class Builtins {
    private static final double LN_2 = 0.6931471805599453;

    private Builtins() {}

    /** Never runs: the built-in is for floats alone, but the branch that calls it must compile. */
    static float nativeExp2(double x) {
        return TornadoMath.exp((float) x * (float) LN_2);
    }

    static float nativeExp2(float x) {
        return TornadoMath.exp(x * (float) LN_2);
    }

    /** asin y for y in [0, 1], from the tangent of an eighth of the angle. The PTX back end's is not exact. */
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
