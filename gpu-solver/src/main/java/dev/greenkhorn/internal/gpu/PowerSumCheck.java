package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.DeviceUnavailableException;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Checks one kind of a device's power sums. Every result must be positive and finite, and the host repeats a few term
 * by term. That stands in for a check of the marginals, whose tuples may be far too many to visit.
 */
final class PowerSumCheck {
    /** The host repeats two results of a marginal's first call, and then of one call in this many. */
    static final int PERIOD = 64;
    /** All terms are positive, so only the roundings of a long sum add up. */
    private static final double TOLERANCE = 1e-10;

    private final int[] calls;

    PowerSumCheck(int marginals) {
        calls = new int[marginals];
    }

    /** Takes the arguments of {@link DevicePowerSums#moments} once it has run, and throws if it went wrong. */
    void moments(int k, double[][] ratios, int from, int to, double[] weights, NodeTiles box, double[] moments) {
        check(k, moments, 0, box.nodes(), node -> IntStream.range(from, to)
                .mapToDouble(point -> weights[point] * monomial(ratios, point, box, node)).sum(),
                Arrays.stream(weights, from, to).anyMatch(weight -> weight > 0));
    }

    /** The same for {@link DevicePowerSums#evaluate}. */
    void values(int k, double[][] ratios, int from, int to, double[] coefficients, NodeTiles box, double[] values) {
        check(k, values, from, to, point -> IntStream.range(0, box.nodes())
                .mapToDouble(node -> coefficients[node] * monomial(ratios, point, box, node)).sum(),
                Arrays.stream(coefficients, 0, box.nodes()).anyMatch(coefficient -> coefficient > 0));
    }

    private void check(int k, double[] found, int from, int to, IntToDoubleFunction right, boolean positive) {
        for (int i = from; i < to; i++) {
            if (!(positive ? found[i] > 0 && found[i] <= Double.MAX_VALUE : found[i] == 0)) {
                expect(found[i], right.applyAsDouble(i));
            }
        }
        if (calls[k]++ % PERIOD == 0) {
            // A launch or a buffer that falls short shows in the last.
            for (int i : new int[] {to - 1, from + (to - from) / 3}) {
                expect(found[i], right.applyAsDouble(i));
            }
        }
    }

    private static void expect(double found, double right) {
        if (!(Math.abs(found - right) <= TOLERANCE * right)) {
            throw new DeviceUnavailableException("it computed " + found + " for a sum over the latent grid that is "
                    + right + "; update the device's driver, or use the CPU");
        }
    }

    private static double monomial(double[][] ratios, int point, NodeTiles box, int node) {
        int line = node / box.length();
        int plane = line / box.lines();
        return Math.pow(ratios[0][point], plane) * Math.pow(ratios[1][point], line % box.lines())
                * Math.pow(ratios[2][point], node % box.length());
    }
}
