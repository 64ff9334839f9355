package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Sums a few of a device's marginal entries again on the host. It catches what a small self-check cannot. */
final class MarginalSpotCheck {
    /** A longer slice would keep the host busy for seconds. */
    private static final double LONGEST_SLICE = 2e7;
    private static final double TOLERANCE = 1e-9;

    private MarginalSpotCheck() {}

    /** Checks the last point of each marginal, where a launch or a buffer that falls short would show, and another. */
    static void sample(Instance instance, Iterate iterate) {
        for (int k = 0; k < instance.marginals(); k++) {
            int size = instance.shape()[k];
            if (instance.cost().entries() / size <= LONGEST_SLICE) {
                point(instance, iterate, k, size - 1);
                point(instance, iterate, k, size / 3);
            }
        }
    }

    /** Whether the plan's mass is so large that its cost may rightly overflow. */
    static boolean overflows(Instance instance, Iterate iterate) {
        return IntStream.range(0, instance.shape()[0])
                .anyMatch(j -> iterate.logRatios[0][j] + instance.logWeights(0)[j] > 300);
    }

    /** Throws unless a log-ratio that was computed in double precision is right. */
    static void point(Instance instance, Iterate iterate, int k, int point) {
        int[] shape = instance.shape();
        int along = k == shape.length - 1 ? k - 1 : shape.length - 1;
        int[] index = new int[shape.length];
        index[k] = point;
        double[] line = new double[shape[along]];
        double largest = -Double.MAX_VALUE;
        double sum = 0;
        do {
            double outer = 0;
            for (int l = 0; l < shape.length; l++) {
                if (l != along) {
                    outer += iterate.potentials[l][index[l]] + (l == k ? 0 : instance.logWeights(l)[index[l]]);
                }
            }
            instance.cost().line(index, along, line);
            for (int j = 0; j < line.length; j++) {
                double term = outer + iterate.potentials[along][j] + instance.logWeights(along)[j]
                        - line[j] / iterate.eta;
                sum = term > largest ? sum * Math.exp(largest - term) + 1 : sum + Math.exp(term - largest);
                largest = Math.max(largest, term);
            }
        } while (Tuples.next(index, shape, k, along));
        double right = largest + Math.log(sum);
        double found = iterate.logRatios[k][point];
        double size = Math.abs(largest);
        for (double[] potentials : iterate.potentials) {
            size += Arrays.stream(potentials).map(Math::abs).max().orElse(0);
        }
        if (found != right && !(Math.abs(found - right) <= TOLERANCE + 1e-13 * size)) {
            throw new DeviceUnavailableException("it computed " + found + " for a log-ratio that is " + right);
        }
    }
}
