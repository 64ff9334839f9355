package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.internal.engine.Demand;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Workload;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Measures a device's {@link Speed} on two clouds in a cube, which grow until a pass hides the latency. */
public final class SpeedProbe {
    /** Too many for the CPU to keep the kernel in its cache. */
    private static final int FEWEST_POINTS = 2048;
    private static final int MOST_POINTS = 65_536;
    private static final int LATENCY_POINTS = 256;
    private static final double PASS_SECONDS = 0.01;
    /** At this η no entry is small enough to be skipped. */
    private static final double ETA = 0.2;
    private static final int TIMINGS = 3;
    /** The CPU's vector loops are slow until the JIT has compiled them, so a slow CPU is timed for this long. */
    private static final double WARM_UP_SECONDS = 1;

    private SpeedProbe() {}

    /** As {@link Speed.Meter#measure}. */
    public static Speed measure(EngineProvider provider, int device, int threads) {
        boolean cpu = !ProviderRegistry.reachesGpus(provider);
        Speed warm = Speed.TYPICAL_CORE.times(cpu ? threads / 2.0 : 0);
        return new Speed(rate(provider, device, threads, true, warm.singleRate()),
                rate(provider, device, threads, false, warm.doubleRate()), cpu ? 0 : latency(provider, device));
    }

    /** A rate below {@code warmRate} is believed only after the warm-up. */
    private static double rate(EngineProvider provider, int device, int threads, boolean single, double warmRate) {
        long warmAt = System.nanoTime() + (long) (WARM_UP_SECONDS * 1e9);
        for (int points = FEWEST_POINTS; ; points *= 2) {
            Instance instance = clouds(points);
            Route route = Route.of(provider, device, instance);
            Demand pass = route.demand(new Workload(ETA, single ? 1 : 0, single ? 0 : 1, 0, 1));
            double entries = pass.singleEntries() + pass.doubleEntries();
            if (entries == 0) {
                // The device leaves this precision to the CPU, so its rate is never used.
                return Double.POSITIVE_INFINITY;
            }
            Iterate iterate = new Iterate(instance.shape(), ETA);
            iterate.single = single;
            try (Engine engine = route.open(threads)) {
                double seconds;
                do {
                    seconds = fastest(() -> engine.balance(iterate, 0));
                } while (entries / seconds < warmRate && System.nanoTime() - warmAt < 0);
                if (seconds >= PASS_SECONDS || points >= MOST_POINTS) {
                    return entries / seconds;
                }
            }
        }
    }

    private static double latency(EngineProvider provider, int device) {
        Instance instance = clouds(LATENCY_POINTS);
        Iterate iterate = new Iterate(instance.shape(), ETA);
        // Every device has single precision.
        iterate.single = true;
        try (Engine engine = provider.open(device, instance, 1)) {
            engine.balance(iterate, 0);
            return fastest(() -> engine.project(iterate, 1, new int[] {0}, 1));
        }
    }

    /** The first call may compile and upload, and others may be interrupted, so only the fastest counts. */
    private static double fastest(Runnable call) {
        long least = Long.MAX_VALUE;
        for (int timing = 0; timing < TIMINGS; timing++) {
            long started = System.nanoTime();
            call.run();
            least = Math.min(least, System.nanoTime() - started);
        }
        return Math.max(1, least) * 1e-9;
    }

    private static Instance clouds(int points) {
        SplittableRandom random = new SplittableRandom(1);
        double[][][] coordinates = new double[2][3][];
        double[][] weights = new double[2][points];
        for (int k = 0; k < 2; k++) {
            Arrays.setAll(coordinates[k], d -> random.doubles(points, -0.5, 0.5).toArray());
            Arrays.fill(weights[k], 1.0 / points);
        }
        return new Instance(new PairCosts(coordinates, new double[][] {{0, 1}, {1, 0}}, new SquaredEuclidean()),
                weights);
    }
}
