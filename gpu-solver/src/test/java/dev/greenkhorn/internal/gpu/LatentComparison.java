package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.cpu.latent.CpuPowerSums;
import dev.greenkhorn.internal.cpu.simd.ScalarOps;
import dev.greenkhorn.internal.engine.latent.PowerSums;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/** Takes a device's power sums and the CPU's side by side. */
final class LatentComparison {
    /** Monomials reach e to this power either way, and weights 2⁵⁰⁰, as a Gauss transform's do. */
    private static final double REACH = 330;
    private static final double TOLERANCE = 1e-12;
    /** The points before and after the range that is summed. */
    private static final int MARGIN = 3;

    private LatentComparison() {}

    /** Sums a range of the second of two marginals over each box in turn. */
    static void compare(Accelerator device, double launchScale, int points, int[]... boxes) {
        int size = points + 2 * MARGIN;
        Random random = new Random(points);
        try (PowerSums found = new DevicePowerSums("device:0", device, new int[] {5, size}, launchScale);
                PowerSums right = new CpuPowerSums(2, new ScalarOps(), 1, "cpu")) {
            for (int[] box : boxes) {
                int nodes = box[0] * box[1] * box[2];
                // Under steep ratios a few terms make up each sum, and under mild ones every term counts.
                for (double reach : new double[] {REACH, 1}) {
                    double[][] ratios = IntStream.of(box).mapToObj(length -> random.doubles(size, -1, 1)
                            .map(u -> Math.exp(u * reach / 3 / Math.max(1, length - 1))).toArray())
                            .toArray(double[][]::new);
                    double[] inputs = random.doubles(Math.max(size, nodes))
                            .map(u -> u < 0.1 ? 0 : 0x1p500 * Math.exp(-2 * reach * u)).toArray();
                    assertClose(sums(found, ratios, inputs, box), sums(right, ratios, inputs, box));
                }
            }
        }
    }

    /** The moments, and then the values, which must stay 0 outside the range. */
    private static double[] sums(PowerSums sums, double[][] ratios, double[] inputs, int[] box) {
        int size = ratios[0].length;
        int nodes = box[0] * box[1] * box[2];
        double[] both = new double[nodes + size];
        double[] values = new double[size];
        sums.load(1, ratios);
        sums.moments(1, MARGIN, size - MARGIN, inputs, box, both);
        sums.evaluate(1, MARGIN, size - MARGIN, inputs, box, values);
        System.arraycopy(values, 0, both, nodes, size);
        return both;
    }

    private static void assertClose(double[] found, double[] right) {
        assertThat(Arrays.stream(right).sum()).isPositive().isFinite();
        assertThat(IntStream.range(0, right.length)
                .filter(i -> !(Math.abs(found[i] - right[i]) <= TOLERANCE * right[i])).limit(5)
                .mapToObj(i -> i + ": " + found[i] + " for " + right[i])).isEmpty();
    }
}
