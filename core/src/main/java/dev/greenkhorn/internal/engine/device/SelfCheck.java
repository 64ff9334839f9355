package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Tuples;

/** Tries a device on a small problem before it is trusted: GPU compilers have been known to miscompile silently. */
final class SelfCheck {
    /** The size of the largest C/η. */
    private static final double SHARPNESS = 16;
    /** Far above double rounding, and far below what an exp in single precision would give. */
    private static final double TOLERANCE = 1e-10;
    /** Some roundings of a float at the size of C/η. */
    private static final double SINGLE_TOLERANCE = 1e-4;

    private SelfCheck() {}

    /** Throws unless each operation agrees with sums done here. The last is always in double precision. */
    static void run(EngineProvider provider, int device, ProblemKind kind) {
        Instance instance = kind.sample();
        double largest = largestCost(instance);
        Iterate iterate = new Iterate(instance.shape(), largest / SHARPNESS);
        iterate.single = kind.single();
        double tolerance = kind.single() ? SINGLE_TOLERANCE : TOLERANCE;
        try (Engine engine = provider.open(device, instance, 1)) {
            engine.balance(iterate, 0);
            checkMarginals(instance, iterate, tolerance);
            expect(0, iterate.logRatios[0][1], tolerance);
            engine.project(iterate, 1, new int[] {2, 150, 300}, 3);
            checkMarginals(instance, iterate, tolerance);
            expect(0, iterate.logRatios[1][150], tolerance);
            double cost = engine.evaluate(iterate);
            expect(checkMarginals(instance, iterate, TOLERANCE) / largest, cost / largest, TOLERANCE);
        }
    }

    private static double largestCost(Instance instance) {
        double largest = 0;
        int[] at = new int[instance.marginals()];
        do {
            largest = Math.max(largest, Math.abs(instance.cost().at(at)));
        } while (Tuples.next(at, instance.shape()));
        return largest;
    }

    /** Returns the transport cost. */
    private static double checkMarginals(Instance instance, Iterate iterate, double tolerance) {
        int[] shape = instance.shape();
        double[][] marginals = Tuples.zeros(shape);
        double total = 0;
        int[] at = new int[shape.length];
        do {
            double cost = instance.cost().at(at);
            double exponent = -cost / iterate.eta;
            for (int k = 0; k < shape.length; k++) {
                exponent += iterate.potentials[k][at[k]] + instance.logWeights(k)[at[k]];
            }
            double mass = Math.exp(exponent);
            for (int k = 0; k < shape.length; k++) {
                marginals[k][at[k]] += mass;
            }
            total += mass * cost;
        } while (Tuples.next(at, shape));
        for (int k = 0; k < shape.length; k++) {
            for (int j = 0; j < shape[k]; j++) {
                double logRatio = Math.log(marginals[k][j] * shape[k]);
                expect(logRatio, iterate.logRatios[k][j], tolerance);
                expect(Iterate.score(logRatio), iterate.scores[k][j] * shape[k], tolerance);
            }
        }
        return total;
    }

    private static void expect(double right, double found, double tolerance) {
        if (!(Math.abs(found - right) <= tolerance)) {
            throw new DeviceUnavailableException("it failed its self-check, with " + found + " where " + right
                    + " is right; update the device's driver, or use the CPU device");
        }
    }
}
