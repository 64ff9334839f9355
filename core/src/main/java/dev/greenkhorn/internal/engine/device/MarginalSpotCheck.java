package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Sums a few of a device's marginal entries again on the host. It catches what a small self-check cannot. */
public final class MarginalSpotCheck {
    /** A longer slice would keep the host busy for seconds, which is worth it only beside a far longer pass. */
    private static final double LONGEST_SLICE = 2e7;
    private static final int MANY_SLICES = 2000;
    private static final double TOLERANCE = 1e-9;
    private static final double ROUNDING = 1e-13;

    private MarginalSpotCheck() {}

    /** The points of marginal k to check: the last, where a launch or a buffer that falls short shows, and another. */
    public static int[] rows(Instance instance, int k) {
        int size = instance.shape()[k];
        double slice = instance.cost().entries() / size;
        return slice <= LONGEST_SLICE ? new int[] {size - 1, size / 3}
                : size >= MANY_SLICES && instance.latent().isEmpty() ? new int[] {size - 1} : new int[0];
    }

    /** Checks a few log-ratios of each marginal, which were computed in double precision to within a bound. */
    static void sample(Instance instance, Iterate iterate, double errorBound) {
        for (int k = 0; k < instance.marginals(); k++) {
            for (int point : rows(instance, k)) {
                expect(instance, iterate, k, point, iterate.logRatios[k][point], TOLERANCE + errorBound, ROUNDING);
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
        expect(instance, iterate, k, point, iterate.logRatios[k][point], TOLERANCE, ROUNDING);
    }

    /**
     * Throws unless a point's log-ratio at the iterate's potentials is the one that a device found.
     *
     * @param rounding what is allowed beyond the tolerance, as a share of the size of the exponents' terms
     */
    public static void expect(Instance instance, Iterate iterate, int k, int point, double found, double tolerance,
            double rounding) {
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
        double size = Math.abs(largest);
        for (double[] potentials : iterate.potentials) {
            size += Arrays.stream(potentials).map(Math::abs).max().orElse(0);
        }
        if (found != right && !(Math.abs(found - right) <= tolerance + rounding * size)) {
            throw new DeviceUnavailableException("it computed " + found + " for a log-ratio that is " + right
                    + "; update the device's driver, or use the CPU");
        }
    }
}
