package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.geometry.PairCosts;
import java.util.Arrays;

/** Checks a device's conditional means: that all are numbers, and that the host finds the same at a few points. */
final class MeanSpotCheck {
    /** A mean may be off by this share of its largest term, and by this much for each unit of its exponents' size. */
    private static final double TOLERANCE = 1e-9;
    private static final double ROUNDING = 1e-12;

    private MeanSpotCheck() {}

    /** Throws unless the means are those of the sum. */
    static void sample(Instance instance, Iterate iterate, Sum sum, double[][] means) {
        if (Arrays.stream(means).flatMapToDouble(Arrays::stream).anyMatch(Double::isNaN)) {
            throw new DeviceUnavailableException("it computed NaN for a mean");
        }
        if (instance.marginals() == 2) {
            for (int point : MarginalSpotCheck.rows(instance, sum.k())) {
                expect(instance, iterate, sum, point, means[point]);
            }
        }
    }

    private static void expect(Instance instance, Iterate iterate, Sum sum, int point, double[] found) {
        CostLine line = new CostLine(instance.cost(), sum.l()).of(point);
        double[] exponents = new double[line.size()];
        double largest = Double.NEGATIVE_INFINITY;
        double size = 0;
        for (int e = 0; e < exponents.length; e++) {
            double level = iterate.potentials[sum.l()][line.point(e)] + instance.logWeights(sum.l())[line.point(e)];
            exponents[e] = level - line.cost(e) / iterate.eta;
            if (exponents[e] > largest) {
                largest = exponents[e];
                size = Math.abs(level) + Math.abs(largest);
            }
        }
        // Beyond this size the exponents have no digits left, and may overflow in another base.
        if (ROUNDING * size > 1) {
            return;
        }
        double top = largest;
        double total = Arrays.stream(exponents).map(exponent -> Math.exp(exponent - top)).sum();
        int length = sum instanceof Sum.Values given ? given.values().length : instance.points().dimension();
        double[] right = new double[top == Double.NEGATIVE_INFINITY ? 0 : length];
        double reach = 0;
        for (int e = 0; e < exponents.length; e++) {
            if (exponents[e] > Double.NEGATIVE_INFINITY) {
                double share = Math.exp(exponents[e] - top) / total;
                double[] terms = terms(instance, sum, point, line.point(e));
                for (int f = 0; f < right.length; f++) {
                    right[f] += share * terms[f];
                    reach = Math.max(reach, Math.abs(terms[f]));
                }
            }
        }
        boolean wrong = found.length != right.length;
        for (int f = 0; f < right.length && !wrong; f++) {
            wrong = Math.abs(found[f] - right[f]) > (TOLERANCE + ROUNDING * size) * reach + Double.MIN_NORMAL;
        }
        if (wrong) {
            throw new DeviceUnavailableException("it computed the wrong means for point " + point
                    + "; update the device's driver, or use the CPU");
        }
    }

    /** What the sum averages, at one pair of points. */
    private static double[] terms(Instance instance, Sum sum, int i, int j) {
        if (sum instanceof Sum.Values given) {
            return Arrays.stream(given.values()).mapToDouble(function -> function[j]).toArray();
        }
        PairCosts cost = instance.points();
        double[] slope = new double[cost.dimension()];
        cost.groundCost().addSlope(cost.coordinates(sum.k()), i, cost.coordinates(sum.l()), j, cost.weight(0, 1),
                slope);
        return slope;
    }
}
