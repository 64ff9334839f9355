package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.latent.PowerSums;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import dev.greenkhorn.internal.gpu.kernel.Real;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The latent grid's power sums on an {@link Accelerator}, checked by the host. They are always in double precision,
 * since their products span its whole range. The ratios stay on the device.
 */
final class DevicePowerSums implements PowerSums {
    private final String name;
    private final Accelerator accelerator;
    private final int[] shape;
    private final double launchScale;
    private final double[][][] ratios;
    private final boolean[] sent;
    private final PowerSumCheck ofMoments;
    private final PowerSumCheck ofValues;
    private @Nullable PowerKernels kernels;
    private TimedTraffic ofClosedKernels = TimedTraffic.NONE;

    /** Refuses clouds that the device cannot hold. Launches are {@code launchScale} times as long as usual. */
    DevicePowerSums(String device, Accelerator accelerator, int[] shape, double launchScale) {
        Traits traits = accelerator.traits();
        double elements = 3 * Arrays.stream(shape).asDoubleStream().sum();
        if (elements > CostPlacement.elements(Real.DOUBLE, traits.bufferBytes())) {
            throw new DeviceUnavailableException(String.format(Locale.ROOT,
                    "the latent grid needs %.0f MB for the points, and its largest buffer holds %.0f MB; use the CPU",
                    elements * Double.BYTES / 1e6, traits.bufferBytes() / 1e6));
        }
        name = device + " (" + traits.description() + ")";
        this.accelerator = accelerator;
        this.shape = shape;
        this.launchScale = launchScale;
        ratios = new double[shape.length][][];
        sent = new boolean[shape.length];
        ofMoments = new PowerSumCheck(shape.length);
        ofValues = new PowerSumCheck(shape.length);
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void load(int k, double[][] given) {
        ratios[k] = given;
        sent[k] = false;
    }

    @Override
    public void moments(int k, int from, int to, double[] weights, int[] box, double[] moments) {
        NodeTiles tiles = NodeTiles.of(box);
        ready(k, tiles).moments(k, from, to, weights, tiles, moments);
        ofMoments.moments(k, ratios[k], from, to, weights, tiles, moments);
    }

    @Override
    public void evaluate(int k, int from, int to, double[] coefficients, int[] box, double[] values) {
        NodeTiles tiles = NodeTiles.of(box);
        ready(k, tiles).evaluate(k, from, to, coefficients, tiles, values);
        ofValues.values(k, ratios[k], from, to, coefficients, tiles, values);
    }

    @Override
    public Optional<TimedTraffic> traffic() {
        return Optional.of(kernels == null ? ofClosedKernels : ofClosedKernels.plus(kernels.traffic()));
    }

    @Override
    public void close() {
        try (PowerKernels last = kernels) {
            kernels = null;
            ofClosedKernels = last == null ? ofClosedKernels : ofClosedKernels.plus(last.traffic());
        }
    }

    /** Kernels that have marginal k's ratios, and room for a box. Grids grow as η falls, so there is room to spare. */
    private PowerKernels ready(int k, NodeTiles box) {
        if (kernels == null || kernels.room < box.paddedNodes()) {
            close();
            Arrays.fill(sent, false);
            kernels = new PowerKernels(accelerator, shape, 4 * box.paddedNodes(), launchScale);
        }
        if (!sent[k]) {
            kernels.send(k, ratios[k]);
            sent[k] = true;
        }
        return kernels;
    }
}
