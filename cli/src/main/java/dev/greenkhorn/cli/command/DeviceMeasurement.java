package dev.greenkhorn.cli.command;

import dev.greenkhorn.Device;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.Options;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * One device's speed and accuracy in one precision, on two clouds in the unit cube. They grow until a pass is long
 * enough to hide the launches and transfers.
 *
 * @param device the device
 * @param single whether it was allowed single precision
 * @param engine what ran, or empty
 * @param points the size of each cloud; 0 if the device could not run
 * @param rate the entries of the cost a second, in its fastest pass; NaN if it could not run
 * @param difference the largest difference from the CPU in log(r/a), which is a marginal's relative error
 * @param fault why it cannot be trusted, or empty
 */
record DeviceMeasurement(Device device, boolean single, String engine, int points, double rate,
        double difference, String fault) {
    /** The time that a pass should take: far above that of a launch, and far below a display's watchdog. */
    static final double PASS_SECONDS = 0.2;

    /** Large enough that the command line runs vector code on it. */
    private static final int FEWEST_POINTS = 1500;
    private static final int MOST_POINTS = 1_000_000;
    private static final double MOST_GROWTH = 6;
    /** At this η no entry is small enough to be skipped. */
    private static final double ETA = 0.2;
    /** The points of each cloud that the CPU sums again. All of them would take it minutes at a GPU's size. */
    private static final int SAMPLE = 64;
    /** Far above the rounding of a long sum in each precision, and far below the effect of a lost tile. */
    private static final double DOUBLE_TOLERANCE = 1e-11;
    private static final double SINGLE_TOLERANCE = 1e-4;

    /** Tries a device. A failure is not thrown, but recorded as the measurement's {@code fault}. */
    static DeviceMeasurement of(Engines engines, Device device, boolean single, double passSeconds) {
        int points = FEWEST_POINTS;
        try {
            while (true) {
                Instance instance = clouds(points);
                Iterate iterate = new Iterate(instance.shape(), ETA);
                iterate.single = single;
                try (Engine engine = engines.open(device, instance, Options.defaults().threads(), note -> { })) {
                    // Vector code is very slow until the JIT has compiled it, so it is warmed up before it is timed.
                    boolean cold = engines.isHost(device) && points == FEWEST_POINTS;
                    double tooShort = points == MOST_POINTS ? 0 : passSeconds / 3;
                    double seconds = fastestPass(engine, iterate, (cold ? 25 : 4) * passSeconds, tooShort);
                    if (seconds >= tooShort) {
                        double difference = difference(engine, instance, iterate);
                        boolean right = difference <= (single ? SINGLE_TOLERANCE : DOUBLE_TOLERANCE);
                        return new DeviceMeasurement(device, single, engine.name(), points,
                                instance.cost().entries() / seconds,
                                difference, right ? "" : "it disagrees with the CPU; please report this table");
                    }
                    double growth = Math.min(MOST_GROWTH, Math.sqrt(passSeconds / seconds));
                    points = (int) Math.min(MOST_POINTS, points * growth);
                }
            }
        } catch (DeviceUnavailableException e) {
            return failed(device, single, String.valueOf(e.getMessage()));
        } catch (RuntimeException | LinkageError | OutOfMemoryError e) {
            return failed(device, single, "it failed on " + points + " points a side: " + e);
        }
    }

    static DeviceMeasurement failed(Device device, boolean single, String fault) {
        return new DeviceMeasurement(device, single, "", 0, Double.NaN, Double.NaN, fault);
    }

    /** The precision's name under {@code --precision}. */
    String precision() {
        return single ? "mixed" : "double";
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

    /** Times passes for a while, or until one is too short. The first compiles kernels, and is not timed. */
    private static double fastestPass(Engine engine, Iterate iterate, double patience, double tooShort) {
        engine.balance(iterate, 0);
        double fastest = Double.POSITIVE_INFINITY;
        double spent = 0;
        for (int pass = 0; fastest >= tooShort && (pass < 3 || spent < patience); pass++) {
            // The potentials change from pass to pass, so that a stale answer is a wrong one.
            Arrays.setAll(iterate.potentials[1], j -> 0.1 * (j % 3) - iterate.potentials[1][j]);
            long started = System.nanoTime();
            engine.balance(iterate, 0);
            double seconds = (System.nanoTime() - started) / 1e9;
            fastest = Math.min(fastest, seconds);
            spent += seconds;
        }
        return fastest;
    }

    /** Checks the pass that was timed last, and then a greedy step on a quarter of the points. */
    private static double difference(Engine engine, Instance instance, Iterate iterate) {
        try (Engine cpu = CpuProvider.scalar(instance, Options.defaults().threads())) {
            double afterPass = compare(cpu, instance.shape(), iterate);
            int[] batch = IntStream.range(0, instance.shape()[1] / 4).map(j -> 4 * j).toArray();
            engine.project(iterate, 1, batch, batch.length);
            return Math.max(afterPass, compare(cpu, instance.shape(), iterate));
        }
    }

    /** NaN if the device gave any number that is not finite. */
    private static double compare(Engine cpu, int[] shape, Iterate found) {
        Iterate right = new Iterate(shape, ETA);
        for (int k = 0; k < shape.length; k++) {
            if (!Arrays.stream(found.potentials[k]).allMatch(Double::isFinite)
                    || !Arrays.stream(found.logRatios[k]).allMatch(Double::isFinite)) {
                return Double.NaN;
            }
            System.arraycopy(found.potentials[k], 0, right.potentials[k], 0, shape[k]);
        }
        double largest = 0;
        for (int k = 0; k < shape.length; k++) {
            int last = shape[k] - 1;
            int[] sample = IntStream.range(0, SAMPLE).map(s -> s * last / (SAMPLE - 1)).toArray();
            cpu.recompute(right, k, sample, SAMPLE);
            for (int j : sample) {
                largest = Math.max(largest, Math.abs(found.logRatios[k][j] - right.logRatios[k][j]));
            }
        }
        return largest;
    }
}
