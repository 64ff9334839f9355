package dev.greenkhorn.internal.gpu.latent;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.latent.GaussSums;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import dev.greenkhorn.internal.geometry.latent.LatentGrid.Patch;
import dev.greenkhorn.internal.gpu.Accelerator;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import dev.greenkhorn.internal.gpu.Limits;
import dev.greenkhorn.internal.gpu.kernel.Real;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The latent grid's sums on an {@link Accelerator}, checked by the host. A rough grid is summed in single precision,
 * unless its cells would be nearly empty or its logarithms too large. Any other is summed in double precision.
 */
public final class DeviceGaussSums implements GaussSums {
    /** A float rounds a logarithm of this size by about the rough grid's own error. */
    private static final double FLOAT_LOG_REACH = 4e3;

    private final String name;
    private final Accelerator accelerator;
    private final int threads;
    private final double launchScale;
    private final GaussSumCheck ofFloats;
    private final GaussSumCheck ofDoubles;
    private LatentGrid grid;
    private boolean single;
    private @Nullable GridKernels kernels;
    private TimedTraffic ofClosedKernels = TimedTraffic.NONE;

    /** Refuses a grid that the device cannot hold. Launches are {@code launchScale} times as long as usual. */
    public DeviceGaussSums(String device, Accelerator accelerator, LatentGrid finest, int threads, double launchScale) {
        Traits traits = accelerator.traits();
        double elements = GridKernels.elements(finest);
        if (elements > Limits.of(traits, Real.DOUBLE, launchScale).elements()) {
            throw new DeviceUnavailableException(String.format(Locale.ROOT,
                    "the latent grid needs %.0f MB for the points, and its largest buffer holds %.0f MB; use the CPU",
                    elements * Double.BYTES / 1e6, traits.bufferBytes() / 1e6));
        }
        name = device + " (" + traits.description() + ")";
        this.accelerator = accelerator;
        this.threads = threads;
        this.launchScale = launchScale;
        grid = finest;
        ofFloats = new GaussSumCheck(Real.FLOAT, finest.clouds().shape().length);
        ofDoubles = new GaussSumCheck(Real.DOUBLE, finest.clouds().shape().length);
    }

    /** Whether a grid's cells would be full enough for single precision. */
    public static boolean suitsSingle(LatentGrid grid) {
        return GridCut.of(grid, Real.FLOAT, 1).isDense();
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public void load(LatentGrid next, boolean rough) {
        close();
        grid = next;
        single = rough;
    }

    @Override
    public void spread(int k, double[] levels, double[] field) {
        double size = run(loaded -> loaded.spread(k, levels, field));
        (single ? ofFloats : ofDoubles).spread(grid, k, levels, field, size);
    }

    @Override
    public void gather(int k, double[] field, List<Patch> patches, double[] logSums) {
        double size = run(loaded -> loaded.gather(k, field, patches, logSums));
        (single ? ofFloats : ofDoubles).gather(grid, k, field, patches, logSums, ready().lastPoint(k), size);
    }

    @Override
    public Optional<TimedTraffic> traffic() {
        return Optional.of(kernels == null ? ofClosedKernels : ofClosedKernels.plus(kernels.traffic()));
    }

    @Override
    public void close() {
        try (GridKernels last = kernels) {
            kernels = null;
            ofClosedKernels = last == null ? ofClosedKernels : ofClosedKernels.plus(last.traffic());
        }
    }

    /** Runs a sum that returns the size of its results, and runs it again in double precision if that is too large. */
    private double run(ToDoubleFunction<GridKernels> sum) {
        double size = sum.applyAsDouble(ready());
        if (single && size > FLOAT_LOG_REACH) {
            load(grid, false);
            size = sum.applyAsDouble(ready());
        }
        if (!(size < -Real.DOUBLE.empty() / 2)) {
            throw new DeviceUnavailableException("it computed " + size
                    + " for the logarithm of a sum over the latent grid; update the device's driver, or use the CPU");
        }
        return size;
    }

    private GridKernels ready() {
        if (kernels == null) {
            Optional<GridCut> inFloats = single
                    ? Optional.of(GridCut.of(grid, Real.FLOAT, threads)).filter(GridCut::isDense) : Optional.empty();
            single = inFloats.isPresent();
            kernels = new GridKernels(accelerator, inFloats.orElseGet(() -> GridCut.of(grid, Real.DOUBLE, threads)),
                    threads, launchScale);
        }
        return kernels;
    }
}
