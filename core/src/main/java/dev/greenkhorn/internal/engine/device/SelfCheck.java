package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;

/** Tries a device on a small problem before it is trusted: GPU compilers have been known to miscompile silently. */
final class SelfCheck {
    /** Longer than a work-group, and no multiple of one. */
    private static final int[] SHAPE = {37, 301};
    private static final double ETA = 0.05;
    /** Far above double rounding, and far below what an exp in single precision would give. */
    private static final double TOLERANCE = 1e-10;
    /** Some roundings of a float at the size of C/η. */
    private static final double SINGLE_TOLERANCE = 1e-4;

    private SelfCheck() {}

    /** Throws unless each operation agrees with sums done here, in each precision. */
    static void run(EngineProvider provider, int device) {
        double[][][] points = {new double[2][SHAPE[0]], new double[2][SHAPE[1]]};
        double[][] weights = Tuples.zeros(SHAPE);
        for (int k = 0; k < 2; k++) {
            for (int j = 0; j < SHAPE[k]; j++) {
                points[k][0][j] = Math.sin(j + k) / 2;
                points[k][1][j] = Math.cos(3.0 * j) / 2;
                weights[k][j] = 1.0 / SHAPE[k];
            }
        }
        Instance instance =
                new Instance(new PairCosts(points, new double[][] {{0, 1}, {1, 0}}, new SquaredEuclidean()), weights);
        try (Engine engine = provider.open(device, instance, 1)) {
            for (boolean single : new boolean[] {true, false}) {
                Iterate iterate = new Iterate(SHAPE, ETA);
                iterate.single = single;
                double tolerance = single ? SINGLE_TOLERANCE : TOLERANCE;
                engine.balance(iterate, 0);
                checkMarginals(instance, iterate, tolerance);
                expect(0, iterate.logRatios[0][1], tolerance);
                engine.project(iterate, 1, new int[] {2, 150, 300}, 3);
                checkMarginals(instance, iterate, tolerance);
                expect(0, iterate.logRatios[1][150], tolerance);
                double cost = engine.evaluate(iterate);
                expect(checkMarginals(instance, iterate, TOLERANCE), cost, TOLERANCE);
            }
        }
    }

    /** Returns the transport cost. */
    private static double checkMarginals(Instance instance, Iterate iterate, double tolerance) {
        double[][] marginals = Tuples.zeros(SHAPE);
        double total = 0;
        int[] at = new int[2];
        do {
            double cost = instance.cost().at(at);
            double mass = Math.exp(iterate.potentials[0][at[0]] + iterate.potentials[1][at[1]] - cost / ETA)
                    / (SHAPE[0] * SHAPE[1]);
            marginals[0][at[0]] += mass;
            marginals[1][at[1]] += mass;
            total += mass * cost;
        } while (Tuples.next(at, SHAPE));
        for (int k = 0; k < 2; k++) {
            for (int j = 0; j < SHAPE[k]; j++) {
                double logRatio = Math.log(marginals[k][j] * SHAPE[k]);
                expect(logRatio, iterate.logRatios[k][j], tolerance);
                expect(Iterate.score(logRatio), iterate.scores[k][j] * SHAPE[k], tolerance);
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
