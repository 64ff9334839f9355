package dev.greenkhorn.internal.solver.barycenter;

/**
 * Nesterov's extrapolation for a fixed-point map, restarted whenever the plain step points against the momentum
 * (O'Donoghue and Candès, "Adaptive Restart for Accelerated Gradient Schemes", 2015). It suits logarithms that drift
 * towards −∞, where {@link AndersonMixing} finds no fixed point to aim at.
 */
final class NesterovMomentum {
    /** No entry is carried further than this beyond its plain step. */
    private static final double REACH = 1;

    private final double[] previous;
    private long steps;

    NesterovMomentum(int size) {
        previous = new double[size];
    }

    void clear() {
        steps = 0;
    }

    /** Takes x and its image, and writes the next x. Steps are compared under the given weights. */
    void push(double[] x, double[] image, double[] weights) {
        double agreement = 0;
        for (int e = 0; e < x.length; e++) {
            agreement += weights[e] * (image[e] - x[e]) * (image[e] - previous[e]);
        }
        steps = agreement > 0 ? steps : 0;
        double share = steps / (steps + 3.0);
        for (int e = 0; e < x.length; e++) {
            x[e] = image[e] + share * Math.max(-REACH, Math.min(REACH, image[e] - previous[e]));
            previous[e] = image[e];
        }
        steps++;
    }
}
